// The side of the page where an utterance is given and explained.

import { element, offer, say } from "./elements.js";
import { ask, paced } from "./server.js";

const MOST_FILE_BYTES = 8e6;
const heard = element("heard");
// A section that was opened or closed by hand stays so. The others open when they matter.
const chosenFolds = new Map();
// The server plays these turns again at every question, so they follow the grammar too.
const earlier = [];
let revision = null, position = 0, expect = "", tests = { name: "", read_only: "" };

const question = () => ({ input: heard.value, position, revision, expect, earlier });

const explainSoon = paced(async (isOutdated) => {
  let answer = {};
  if ((heard.value.trim() || earlier.length) && revision !== null) {
    answer = await ask("explain", question()).catch((refusal) => ({ error: refusal.message }));
  }
  show(answer);
  element("answer").ariaBusy = isOutdated();
}, 60);

function explain() {
  element("answer").ariaBusy = true;
  explainSoon();
}

function show({ html = "", error = "", utterances = [], turns = [] }) {
  showTurns(turns);
  position = Math.max(0, Math.min(position, utterances.length - 1));
  offer(element("utterance"), utterances, position);
  element("input-error").textContent = error;
  element("input-error").hidden = !error;
  element("invitation").hidden = Boolean(heard.value.trim() || earlier.length);
  // The server has escaped every word in it, and the page's policy runs no script that it could hold.
  element("explanation").innerHTML = html;
  for (const { textContent, parentNode: fold } of element("explanation").querySelectorAll("summary")) {
    fold.open = chosenFolds.get(textContent) ?? fold.open;
  }
  element("keep").disabled = !html && (Boolean(error) || !turns.length);
  element("next-turn").disabled = !html;
}

function showTurns(turns) {
  element("conversation").hidden = !earlier.length;
  element("turns").innerHTML = turns.map((turn) => `<li>${turn}</li>`).join("");
  element("turns").scrollTop = element("turns").scrollHeight;
}

function goTo(turn = { input: "", position: 0 }) {
  ({ input: heard.value, position } = turn);
  heard.focus();
  say("");
  explain();
}

function nextTurn() {
  if (!heard.value.trim()) return;
  earlier.push({ input: heard.value, position });
  goTo();
}

export function answerWith(loaded) {
  revision = loaded.revision;
  if (!loaded.intents.includes(expect)) expect = "";
  offer(element("expected"), ["Why not…", ...loaded.intents], loaded.intents.indexOf(expect) + 1);
  element("stale").hidden = loaded.is_good || revision === null;
  explain();
}

export function keepTestsIn(file) {
  tests = file;
  element("keep").title = file.read_only || `Add this utterance and its meaning to ${file.name}`;
}

async function keep() {
  try {
    await ask("tests", question());
    say(`Saved as a test in ${tests.name}.`);
  } catch (refusal) {
    say(`Not saved: ${refusal.message}`, true);
  }
}

async function open(file) {
  if (file.size > MOST_FILE_BYTES) return say(`${file.name} is too large for the studio; use ltfg parse.`, true);
  try {
    heard.value = await textOf(file);
  } catch {
    return say(`${file.name} cannot be read.`, true);
  }
  position = 0;
  explain();
}

async function textOf(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) {
    return textOf(new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))));
  }
  return new TextDecoder({ 0xff: "utf-16le", 0xfe: "utf-16be" }[bytes[0]] ?? "utf-8").decode(bytes);
}

heard.addEventListener("input", () => {
  say("");
  explain();
});
element("utterance").addEventListener("change", ({ target }) => {
  position = target.selectedIndex;
  explain();
});
element("expected").addEventListener("change", ({ target }) => {
  expect = target.selectedIndex ? target.selectedOptions[0].textContent : "";
  explain();
});
element("explanation").addEventListener("click", ({ target }) => {
  if (target.matches("summary")) chosenFolds.set(target.textContent, !target.parentNode.open);
});
heard.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.shiftKey || event.isComposing) return;
  event.preventDefault();
  nextTurn();
});
element("next-turn").addEventListener("click", nextTurn);
element("undo-turn").addEventListener("click", () => goTo(earlier.pop()));
element("start-again").addEventListener("click", () => {
  earlier.length = 0;
  goTo();
});
element("keep").addEventListener("click", keep);
element("open").addEventListener("click", () => element("chosen-file").click());
element("chosen-file").addEventListener("change", async ({ target }) => {
  if (target.files.length) await open(target.files[0]);
  target.value = "";
});
for (const name of ["dragover", "drop"]) {
  addEventListener(name, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    if (name === "drop") open(event.dataTransfer.files[0]);
  });
}
