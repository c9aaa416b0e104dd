"""A conversation agent for Home Assistant: a thin client of `ltfg serve`."""

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers import issue_registry

from .const import DOMAIN

_PLATFORMS = [Platform.CONVERSATION]


async def async_setup_entry(hass: HomeAssistant, entry: ConfigEntry) -> bool:
    """Set the agent up even if the service is down, since strict commands do not need it."""
    await hass.config_entries.async_forward_entry_setups(entry, _PLATFORMS)
    return True


async def async_unload_entry(hass: HomeAssistant, entry: ConfigEntry) -> bool:
    issue_registry.async_delete_issue(hass, DOMAIN, entry.entry_id)
    return await hass.config_entries.async_unload_platforms(entry, _PLATFORMS)
