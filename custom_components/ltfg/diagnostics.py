"""Diagnostics, with no token, address, name or utterance in them."""

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_LANGUAGE
from homeassistant.core import HomeAssistant
from homeassistant.helpers import issue_registry

from .client import Json
from .const import DOMAIN
from .home import describe_home


async def async_get_config_entry_diagnostics(hass: HomeAssistant, entry: ConfigEntry) -> Json:
    home = await describe_home(hass, entry.data[CONF_LANGUAGE])
    return {
        "language": entry.data[CONF_LANGUAGE],
        "options": dict(entry.options),
        "last_request_failed": issue_registry.async_get(hass).async_get_issue(DOMAIN, entry.entry_id) is not None,
        "counts": {name: len(entries) for name, entries in {**home["lists"], "excluded": home["excluded"]}.items()},
    }
