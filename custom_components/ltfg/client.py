"""Requests to `ltfg serve`."""

from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

import aiohttp
from homeassistant.const import CONF_TOKEN, CONF_URL
from homeassistant.core import HomeAssistant
from homeassistant.helpers.aiohttp_client import async_get_clientsession

Json = dict[str, Any]


class ServiceError(Exception):
    """The service gave no result."""


class TokenError(ServiceError):
    """The service wants a token, or another one."""


async def post_turn(hass: HomeAssistant, connection: Mapping[str, Any], body: Json, seconds: float) -> Json:
    """Return the service's result for one turn, with the conversation's new `state`."""
    token = connection.get(CONF_TOKEN)
    try:
        async with async_get_clientsession(hass).post(
            f"{connection[CONF_URL]}/turn",
            json=body,
            headers={"Authorization": f"Bearer {token}"} if token else {},
            timeout=aiohttp.ClientTimeout(total=seconds),
            allow_redirects=False,
        ) as response:
            if response.status in (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN):
                raise TokenError("the token is missing or wrong")
            result = await response.json()
    except TimeoutError:
        raise ServiceError(f"no answer in {seconds:g} seconds") from None
    except (aiohttp.ClientError, ValueError) as error:
        raise ServiceError(str(error)) from error
    if isinstance(result, dict) and {"decision", "frames", "analyses", "state"} <= result.keys():
        return result
    told = result.get("error") if isinstance(result, dict) else None
    raise ServiceError(told or "this does not answer as ltfg does")
