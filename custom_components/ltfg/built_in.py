"""Home Assistant's own agent carries out frames and words the responses.

Every use of its private methods is in this file.
"""

from dataclasses import replace
from typing import Any

from homeassistant.components.conversation.agent_manager import get_agent_manager
from homeassistant.components.conversation.chat_log import ChatLog
from homeassistant.components.conversation.default_agent import DefaultAgent, _merge_intent_responses
from homeassistant.components.conversation.models import ConversationInput
from homeassistant.core import HomeAssistant
from homeassistant.helpers.intent import IntentResponse, IntentResponseType

from .client import Json

_SWITCHING = ("HassTurnOn", "HassTurnOff")


def _agent(hass: HomeAssistant) -> DefaultAgent:
    agent = get_agent_manager(hass).default_agent
    assert agent is not None
    return agent


def satellite_area(hass: HomeAssistant, said: ConversationInput) -> str | None:
    area, _ = _agent(hass)._get_satellite_area_and_device(said.satellite_id, said.device_id)
    return area.name if area else None


async def not_understood(hass: HomeAssistant, language: str) -> str:
    agent = _agent(hass)
    return agent._get_error_text("no_intent", await agent.async_get_or_load_intents(language))


def merged(responses: list[IntentResponse]) -> IntentResponse:
    return _merge_intent_responses(responses, responses[0].language) if responses[1:] else responses[0]


async def carry_out(hass: HomeAssistant, result: Json, said: ConversationInput, log: ChatLog) -> list[IntentResponse]:
    """Carry out the frames of an accepted result in order, up to the first that fails, and return their responses."""
    agent, frames, analysis = _agent(hass), result["frames"], result["analyses"][0]
    if len(frames) == 1:
        # Home Assistant's own reading has each slot's words, which a response may need: "an" for the state "on".
        for match in await agent.async_recognize_intents(replace(said, text=analysis["text"]), True):
            slots = {name: entity.value for name, entity in match.entities.items()}
            if {"intent": match.intent.name, "slots": slots} == frames[0]:
                return [await agent._async_process_intent_result(match, said, log)]
    intents = await agent.async_get_or_load_intents(said.language)
    assert intents is not None
    responses = []
    for frame in frames:
        # The service names the response of the first frame only.
        key = analysis.get("response") if _is_worded_alike(frame, frames[0]) else None
        given: dict[str, Any] = {name: {"value": value, "text": value} for name, value in frame["slots"].items()}
        responses.append(
            await agent._async_execute_intent(
                frame["intent"], given, frame["slots"], key or "default", said, log, intents
            )
        )
        if responses[-1].response_type is IntentResponseType.ERROR:
            break
    return responses


def _is_worded_alike(frame: Json, first: Json) -> bool:
    if frame["intent"] != first["intent"] or frame["slots"].keys() != first["slots"].keys():
        return False
    # What is switched chooses the verb: "locked", "opening".
    kinds = ("name", "domain", "device_class") if frame["intent"] in _SWITCHING else ()
    return all(frame["slots"].get(kind) == first["slots"].get(kind) for kind in kinds)
