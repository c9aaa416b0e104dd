"""The agent: triggers and strict matches go first, and ltfg decides on the rest."""

import asyncio
from dataclasses import dataclass, field

from hassil.recognize import RecognizeResult
from homeassistant.components import conversation
from homeassistant.components.conversation import ChatLog, ConversationInput, ConversationResult
from homeassistant.components.conversation.const import METADATA_CUSTOM_SENTENCE
from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_LANGUAGE, CONF_TIMEOUT, CONF_URL
from homeassistant.core import HomeAssistant
from homeassistant.helpers import chat_session, issue_registry, translation
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.intent import IntentResponse, IntentResponseErrorCode, IntentResponseType
from homeassistant.util import language as languages

from . import built_in
from .client import Json, ServiceError, post_turn
from .const import CONF_HAND_OVER, DEFAULT_TIMEOUT_SECONDS, DOMAIN
from .home import describe_home

_CALLED_OFF = ("negation", "retracted", "declined")
_NEVER_HANDED_OVER = (*_CALLED_OFF, "excluded", "never-repaired", "unanswered", "no-speech")
"""Another agent might act on these, though the speaker or the owner has said no."""


async def async_setup_entry(hass: HomeAssistant, entry: ConfigEntry, add: AddConfigEntryEntitiesCallback) -> None:
    add([Agent(entry)])


@dataclass
class _Memory:
    """What one turn of a conversation leaves for the next."""

    state: Json | None = None
    """The service's own."""
    has_question: bool = False
    other_agent_asked: bool = False
    noting: asyncio.Task[None] | None = field(default=None, repr=False)
    """Fills in `state` after a strict command, which does not wait for the service."""


class Agent(conversation.ConversationEntity):
    _attr_supported_features = conversation.ConversationEntityFeature.CONTROL

    def __init__(self, entry: ConfigEntry) -> None:
        self._entry = entry
        self._attr_name, self._attr_unique_id = entry.title, entry.entry_id
        self._memories: dict[str, _Memory] = {}

    @property
    def supported_languages(self) -> list[str]:
        return [self._entry.data[CONF_LANGUAGE]]

    async def async_prepare(self, language: str | None = None) -> None:
        await conversation.async_prepare_intents(self.hass, language or self.supported_languages[0])

    async def _async_handle_message(self, user_input: ConversationInput, chat_log: ChatLog) -> ConversationResult:
        said, log = user_input, chat_log
        last, memory = self._next_memory(log.conversation_id)
        if (speech := await conversation.async_handle_sentence_triggers(self.hass, said, log)) is not None:
            return _reply(_spoken(said, speech), said, log)
        if last.other_agent_asked and (handed := await self._hand_over(said, log, memory)):
            return handed
        # An answer, such as a bare name, may also be a built-in sentence with another meaning.
        if strict := await self._match_strictly(said, log, memory, only_custom=last.has_question):
            return strict
        if not languages.matches(said.language, self.supported_languages):
            return await self._refuse("language", said, log)
        if last.noting:
            await last.noting
        result = await self._decide(said, last.state)
        is_answer = result and (result["decision"] == "accept" or result.get("reason") in _CALLED_OFF)
        is_unsettled = last.has_question and not is_answer and not (result and result.get("reason") == "unconfirmed")
        if is_unsettled and (strict := await self._match_strictly(said, log, memory)):
            return strict
        if result is None:
            return await self._refuse("unavailable", said, log)
        return await self._act_on(result, said, log, memory)

    def _next_memory(self, key: str) -> tuple[_Memory, _Memory]:
        """Return what the last turn left, and an empty memory for this one. It lasts as long as the chat session."""
        if key not in self._memories and (session := chat_session.current_session.get()):

            def forget() -> None:
                self._memories.pop(key, None)

            session.async_on_cleanup(forget)
        last, self._memories[key] = self._memories.get(key, _Memory()), _Memory()
        return last, self._memories[key]

    async def _match_strictly(
        self, said: ConversationInput, log: ChatLog, memory: _Memory, only_custom: bool = False
    ) -> ConversationResult | None:
        skipped = _is_built_in if only_custom else None
        response = await conversation.async_handle_intents(self.hass, said, log, intent_filter=skipped)
        if response is None:
            return None
        if languages.matches(said.language, self.supported_languages):
            memory.noting = self._entry.async_create_background_task(self.hass, self._note(said, memory), "ltfg turn")
        return _reply(response, said, log)

    async def _note(self, said: ConversationInput, memory: _Memory) -> None:
        """Tell the service of a strict command, so that a later "it" can refer to its target."""
        result = await self._post(said, None)
        if result and result["decision"] == "accept" and not result["analyses"][0]["repairs"]:
            memory.state = result["state"]

    async def _decide(self, said: ConversationInput, state: Json | None) -> Json | None:
        """Return the service's result. If a name is in doubt and an area was said, that area's entities settle it."""
        result = await self._post(said, state)
        if result and result.get("question", {}).get("slot") == "name":
            frames = result["analyses"][0]["frames"]
            if len(frames) == 1 and (area := frames[0]["slots"].get("area")):
                narrowed = await self._post(said, state, area)
                if narrowed and narrowed["decision"] == "accept":
                    return narrowed
        return result

    async def _post(self, said: ConversationInput, state: Json | None, only_area: str | None = None) -> Json | None:
        """Return the service's result, or raise a repair issue and return None."""
        entry, area = self._entry, built_in.satellite_area(self.hass, said)
        body = {"text": said.text, "state": state, "context": {"area": area} if area else {}}
        body |= await describe_home(self.hass, entry.data[CONF_LANGUAGE], only_area)
        seconds = entry.options.get(CONF_TIMEOUT, DEFAULT_TIMEOUT_SECONDS)
        try:
            result = await post_turn(self.hass, entry.data, body, seconds)
        except ServiceError as error:
            issue_registry.async_create_issue(
                self.hass,
                DOMAIN,
                entry.entry_id,
                is_fixable=False,
                severity=issue_registry.IssueSeverity.WARNING,
                translation_key="unavailable",
                translation_placeholders={"url": entry.data[CONF_URL], "error": str(error)},
            )
            return None
        issue_registry.async_delete_issue(self.hass, DOMAIN, entry.entry_id)
        return result

    async def _act_on(self, result: Json, said: ConversationInput, log: ChatLog, memory: _Memory) -> ConversationResult:
        memory.state = result["state"]
        if result["decision"] == "accept":
            return _reply(await self._carry_out(result, said, log), said, log)
        if result["decision"] == "confirm":
            memory.has_question = True
            return _reply(_spoken(said, result["question"]["prompt"]), said, log, listens=True)
        reason = result["reason"]
        if reason not in _NEVER_HANDED_OVER and (handed := await self._hand_over(said, log, memory)):
            return handed
        if reason in _CALLED_OFF:
            return _reply(_spoken(said, await self._phrase("called_off", said.language)), said, log)
        return await self._refuse(reason.replace("-", "_"), said, log)

    async def _carry_out(self, result: Json, said: ConversationInput, log: ChatLog) -> IntentResponse:
        *done, last = await built_in.carry_out(self.hass, result, said, log)
        if last.response_type is not IntentResponseType.ERROR:
            return built_in.merged([*done, last])
        if done:
            names = dict.fromkeys(target.name for response in done for target in response.success_results)
            told = ", ".join(names) or _speech(built_in.merged(done))
            phrase = await self._phrase("partly_done", said.language, otherwise="{done}: OK. {error}")
            last.async_set_speech(phrase.format(done=told, error=_speech(last)))
        return last

    async def _hand_over(self, said: ConversationInput, log: ChatLog, memory: _Memory) -> ConversationResult | None:
        other = self._entry.options.get(CONF_HAND_OVER)
        if not other or conversation.async_get_agent_info(self.hass, other) is None:
            return None
        result = await conversation.async_converse(
            self.hass,
            said.text,
            log.conversation_id,
            said.context,
            said.language,
            other,
            said.device_id,
            said.satellite_id,
            said.extra_system_prompt,
        )
        # A pronoun now refers to something that ltfg has not seen.
        memory.state, memory.other_agent_asked = None, result.continue_conversation
        return result

    async def _refuse(self, why: str, said: ConversationInput, log: ChatLog) -> ConversationResult:
        response = IntentResponse(said.language)
        response.async_set_error(IntentResponseErrorCode.NO_INTENT_MATCH, await self._phrase(why, said.language))
        return _reply(response, said, log)

    async def _phrase(self, key: str, language: str, otherwise: str = "") -> str:
        """Return a phrase of ours in the language, or else Home Assistant's for not understanding."""
        base, name = language.partition("-")[0], f"component.{DOMAIN}.exceptions.{key}.message"
        own, english = [
            (await translation.async_get_translations(self.hass, each, "exceptions", [DOMAIN])).get(name)
            for each in (base, "en")
        ]
        # A missing translation comes back in English, which this pipeline's voice cannot speak.
        if own and (base == "en" or own != english):
            return own
        return otherwise or await built_in.not_understood(self.hass, language)


def _is_built_in(match: RecognizeResult) -> bool:
    return not (match.intent_metadata or {}).get(METADATA_CUSTOM_SENTENCE)


def _spoken(said: ConversationInput, speech: str) -> IntentResponse:
    response = IntentResponse(said.language)
    response.async_set_speech(speech)
    return response


def _speech(response: IntentResponse) -> str:
    return str(response.speech.get("plain", {}).get("speech", ""))


def _reply(
    response: IntentResponse, said: ConversationInput, log: ChatLog, listens: bool = False
) -> ConversationResult:
    log.async_add_assistant_content_without_tools(conversation.AssistantContent(said.agent_id, _speech(response)))
    return ConversationResult(response, log.conversation_id, listens)
