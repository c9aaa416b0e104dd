"""The forms that add a service, change its address, and set the options."""

from typing import Any

import probatio
from home_assistant_intents import get_languages
from homeassistant.components.conversation.const import HOME_ASSISTANT_AGENT
from homeassistant.config_entries import SOURCE_RECONFIGURE, ConfigEntry, ConfigFlow, ConfigFlowResult, OptionsFlow
from homeassistant.const import CONF_LANGUAGE, CONF_TIMEOUT, CONF_TOKEN, CONF_URL
from homeassistant.core import callback
from homeassistant.helpers import entity_registry, selector

from .client import ServiceError, TokenError, post_turn
from .const import CONF_HAND_OVER, DEFAULT_TIMEOUT_SECONDS, DOMAIN
from .home import describe_home

_FIRST_TURN_SECONDS = 60
"""The first turn is slow, as the service loads its dictionary and learns how the names sound."""


class Flow(ConfigFlow, domain=DOMAIN):
    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        return await self._connect("user", user_input, {CONF_URL: "http://127.0.0.1:8516"})

    async def async_step_reconfigure(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        return await self._connect("reconfigure", user_input, dict(self._get_reconfigure_entry().data))

    async def _connect(self, step: str, given: dict[str, Any] | None, suggested: dict[str, Any]) -> ConfigFlowResult:
        errors, detail = {}, ""
        if given is not None:
            given = given | {CONF_URL: given[CONF_URL].strip().rstrip("/")}
            self._async_abort_entries_match({CONF_URL: given[CONF_URL]})
            home = await describe_home(self.hass, given[CONF_LANGUAGE])
            try:
                await post_turn(self.hass, given, {"text": "hello", **home}, _FIRST_TURN_SECONDS)
            except ServiceError as error:
                errors["base"] = "invalid_auth" if isinstance(error, TokenError) else "cannot_connect"
                detail = str(error)
            else:
                if self.source == SOURCE_RECONFIGURE:
                    return self.async_update_reload_and_abort(self._get_reconfigure_entry(), data=given)
                return self.async_create_entry(title=f"ltfg {given[CONF_LANGUAGE]}", data=given)
        fields = {
            probatio.Required(CONF_URL): selector.TextSelector({"type": selector.TextSelectorType.URL}),
            probatio.Optional(CONF_TOKEN): selector.TextSelector({"type": selector.TextSelectorType.PASSWORD}),
            probatio.Required(CONF_LANGUAGE): selector.LanguageSelector({"languages": get_languages()}),
        }
        values = given or {CONF_LANGUAGE: self.hass.config.language, **suggested}
        return self.async_show_form(
            step_id=step,
            data_schema=self.add_suggested_values_to_schema(probatio.Schema(fields), values),
            errors=errors,
            description_placeholders={"error": detail},
        )

    @staticmethod
    @callback
    def async_get_options_flow(config_entry: ConfigEntry) -> OptionsFlow:
        return Options()


class Options(OptionsFlow):
    async def async_step_init(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        if user_input is not None and self._can_take_over(user_input.get(CONF_HAND_OVER, "")):
            return self.async_create_entry(data=user_input)
        seconds = selector.NumberSelector({"min": 0.5, "max": 30, "step": 0.5, "unit_of_measurement": "s"})
        fields = {
            probatio.Optional(CONF_HAND_OVER): selector.ConversationAgentSelector({}),
            probatio.Required(CONF_TIMEOUT, default=DEFAULT_TIMEOUT_SECONDS): seconds,
        }
        values = user_input or self.config_entry.options
        return self.async_show_form(
            step_id="init",
            data_schema=self.add_suggested_values_to_schema(probatio.Schema(fields), values),
            errors={CONF_HAND_OVER: "unfit_agent"} if user_input else {},
        )

    def _can_take_over(self, agent: str) -> bool:
        """Home Assistant's own agent would add only its fuzzy matcher, and one of ours could hand back for ever."""
        entity = entity_registry.async_get(self.hass).async_get(agent)
        return agent != HOME_ASSISTANT_AGENT and not (entity and entity.platform == DOMAIN)
