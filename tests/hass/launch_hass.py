"""Run a real Home Assistant on loopback, with only what Assist needs: launch_hass.py FOLDER PORT [RECORD].

The stock launcher loads analytics, aims a socket at a public address, and may listen on every interface.
"""

import asyncio
import json
import logging
import sys
from datetime import timedelta
from pathlib import Path


def only_loopback(event, arguments):
    host = None
    if event in ("socket.connect", "socket.bind", "socket.sendto") and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    elif event == "socket.getaddrinfo":
        host = arguments[0]
    if host not in (None, "127.0.0.1", "::1"):
        raise OSError(f"only loopback is allowed, not {host}")


def confine(folder, port):
    from aiohttp import ThreadedResolver
    from homeassistant import bootstrap
    from homeassistant.components import demo
    from homeassistant.components.http import config as http
    from homeassistant.components.network import util as network
    from homeassistant.helpers import aiohttp_client

    class Resolver(ThreadedResolver):
        real_close = ThreadedResolver.close

    bootstrap.DEFAULT_INTEGRATIONS.clear()
    network.async_get_source_ip = lambda target: "127.0.0.1"
    # The stock resolver starts multicast DNS on every interface.
    aiohttp_client._async_make_resolver = lambda hass: Resolver()
    demo.COMPONENTS_WITH_CONFIG_ENTRY_DEMO_PLATFORM[:] = ["cover", "light", "lock", "sensor"]
    # A `server_host` in YAML is only a trial, which reverts to every interface after five minutes.
    stable = {**http._DEFAULT_CONFIG, "server_host": ["127.0.0.1"], "server_port": port}
    stored = {"version": http.STORAGE_VERSION, "minor_version": http.STORAGE_MINOR_VERSION, "key": "http"}
    stored["data"] = {"stable": stable, "pending": None, "yaml_migration_done": True}
    (folder / ".storage").mkdir(exist_ok=True)
    (folder / ".storage/http").write_text(json.dumps(stored))


async def add_echo_agent(hass):
    """Add `conversation.echo`, which takes the place of a language model."""
    from homeassistant.components import conversation
    from homeassistant.helpers import intent

    class Echo(conversation.ConversationEntity):
        _attr_name = "Echo"
        supported_languages = "*"

        async def _async_handle_message(self, user_input, chat_log):
            response = intent.IntentResponse(user_input.language)
            response.async_set_speech(f"Echo: {user_input.text}")
            return conversation.ConversationResult(response, chat_log.conversation_id, user_input.text.endswith("?"))

    await hass.data[conversation.DATA_COMPONENT].async_add_entities([Echo()])


def record_intents(file):
    """Write each intent to the file as a JSON line, in place of carrying it out."""
    from homeassistant.helpers import intent

    async def record(hass, platform, name, slots, text, context, language, **_):
        values = {slot: given["value"] for slot, given in slots.items() if slot != "preferred_area_id"}
        with file.open("a") as lines:
            print(json.dumps({"intent": name, "slots": values}), file=lines)
        response = intent.IntentResponse(language)
        response.async_set_speech("Recorded")
        return response

    intent.async_handle = record


async def run(folder):
    from homeassistant import bootstrap, config, core, loader, setup

    hass = core.HomeAssistant(str(folder))
    loader.async_setup(hass)
    hass.config.skip_pip = True
    assert await bootstrap.async_from_config_dict(await config.async_hass_config_yaml(hass), hass)
    assert await setup.async_setup_component(hass, "demo", {})
    await add_echo_agent(hass)
    user = await hass.auth.async_create_user("tester", group_ids=["system-admin"])
    refresh = await hass.auth.async_create_refresh_token(
        user, client_name="tests", token_type="long_lived_access_token", access_token_expiration=timedelta(days=1)
    )
    token = hass.auth.async_create_access_token(refresh)
    hass.bus.async_listen_once("homeassistant_started", lambda _: print(token, flush=True))
    return await hass.async_run()


if __name__ == "__main__":
    sys.addaudithook(only_loopback)
    logging.basicConfig(level=logging.WARNING)
    confine(Path(sys.argv[1]), int(sys.argv[2]))
    if sys.argv[3:]:
        record_intents(Path(sys.argv[3]))
    sys.exit(asyncio.run(run(Path(sys.argv[1]))))
