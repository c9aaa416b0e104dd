"""Home Assistant alone beside Home Assistant with the agent: compare_agents.py PYTHON LISTS CORPUS [EVERY].

PYTHON is Home Assistant's. Intents are recorded and not carried out, and a question gets no answer.
"""

import json
import sys
import time
from collections import Counter
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from real_home import TOKEN, Service, running_home, wait_until


def furnish(home, lists):
    """Replace the home's entities with those of the lists, and return the name for each id."""
    for state in home.ask("get_states"):
        if not state["entity_id"].startswith("conversation."):
            home.http.delete(f"states/{state['entity_id']}").raise_for_status()
    names = {}
    for number, entry in enumerate(lists["name"]):
        attributes = {"friendly_name": entry["in"], **entry["context"]}
        entity = f"{attributes.pop('domain')}.listed_{number}"
        home.http.post(f"states/{entity}", json={"state": "off", "attributes": attributes}).raise_for_status()
        names[entity] = entry["out"]
    home.ask("homeassistant/expose_entity", assistants=["conversation"], entity_ids=list(names), should_expose=True)
    names |= {entry["in"]: entry["out"] for entry in lists["name"]}
    for kind in ("area", "floor"):
        entries = [entry if isinstance(entry, dict) else {"in": entry, "out": entry} for entry in lists[kind]]
        for name in dict.fromkeys(entry["out"] for entry in entries):
            aliases = [entry["in"] for entry in entries if entry["out"] == name != entry["in"]]
            place = home.ask(f"config/{kind}_registry/create", name=name, aliases=aliases)
            names |= dict.fromkeys([place[f"{kind}_id"], *aliases], name)
    return names


def comparable(frames, names):
    """Return the frames as a set. The fuzzy matcher may repeat one, give ids for names, or add a thing's kind."""

    def plain(slot, value):
        value = value[0] if isinstance(value, list) and len(value) == 1 else value
        value = names.get(value, value) if slot in ("name", "area", "floor") else value
        return str(float(value) if isinstance(value, int | float) else value).casefold().strip()

    def slots(given):
        implied = ("domain", "device_class") if "name" in given else ("domain",) if "device_class" in given else ()
        return frozenset((slot, plain(slot, value)) for slot, value in given.items() if slot not in implied)

    return {(frame["intent"], slots(frame["slots"])) for frame in frames}


def compare(home, record, lines, names):
    device = home.ask("config/device_registry/list")[0]["id"]
    areas = {area["name"]: area["area_id"] for area in home.ask("config/area_registry/list")}
    for agent in ("conversation.home_assistant", "conversation.ltfg_en"):
        pipeline, counts, seconds = home.add_pipeline(agent, "en"), Counter(), []
        for line in lines:
            area = areas.get(line.get("context", {}).get("area"))
            home.ask("config/device_registry/update", device_id=device, area_id=area)
            record.write_text("")
            start = time.perf_counter()
            reply = home.say(pipeline, line.get("text") or line["nbest"][0]["text"], device_id=device)
            seconds.append(time.perf_counter() - start)
            done = comparable(map(json.loads, record.read_text().splitlines()), names)
            if done:
                wanted = comparable(line["frames"], names)
                verdict = "right" if done == wanted else "wrong" if wanted else "false"
                counts[verdict] += 1
                if verdict != "right":
                    print(agent, verdict, line["id"], done, wanted, file=sys.stderr)
            counts["asked"] += reply.listens
        print(agent, dict(sorted(counts.items())), f"median {median(seconds) * 1000:.0f} ms", flush=True)


def main(python, lists, corpus, every="1"):
    lines = [json.loads(line) for line in Path(corpus).read_text(encoding="utf-8").splitlines()][:: int(every)]
    print(len(lines), "lines,", sum(bool(line["frames"]) for line in lines), "commands")
    with TemporaryDirectory() as folder, Service("en") as service:
        record = Path(folder, "intents.jsonl")
        with running_home(python, Path(folder), record) as home:
            names = furnish(home, json.loads(Path(lists).read_text(encoding="utf-8")))
            wait_until(service.is_up)
            entry = home.add_agent(url=service.url, token=TOKEN, language="en")["result"]["entry_id"]
            home.set_options(entry, timeout=30)
            compare(home, record, lines, names)


if __name__ == "__main__":
    main(*sys.argv[1:])
