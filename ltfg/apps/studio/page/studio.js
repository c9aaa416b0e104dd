// The side of the page where the grammar is edited, and the keys.

import { Editor } from "./editor.js";
import { element, offer, say } from "./elements.js";
import { GrammarFile, recall, remember } from "./files.js";
import { ask, paced } from "./server.js";
import { answerWith, keepTestsIn } from "./utterance.js";

const WATCH_EVERY = 600;
const MOST_LISTED = 200;
const editor = new Editor(element("text"), element("lines"));
let grammar, stamp, files = [], current, problems = [], visited = -1;
let edits = 0, saves = 0, isSaving = false;

const drafts = () => Object.fromEntries(files.filter((file) => file.isEdited).map((file) => [file.name, file.text]));

function showFile() {
  const { name, text, disk, isEdited, isInConflict, setAside } = current;
  editor.show(text);
  offer(element("file"), files.map((file) => file.name + (file.isEdited ? " •" : "")), files.indexOf(current));
  element("file-name").textContent = files.length > 1 ? "Grammar" : name;
  const state = isEdited ? "not saved" : disk.version ? "saved" : "no longer on disk";
  element("file-state").textContent = disk.read_only ? `cannot be saved: ${disk.read_only}` : state;
  element("save").disabled = !isEdited || Boolean(disk.read_only);
  element("conflict").hidden = !isInConflict;
  element("on-disk").textContent = isInConflict ? disk.text : "";
  element("take-back").hidden = setAside === null;
  document.title = `${isEdited ? "• " : ""}${name} – ltfg studio`;
  remember(grammar, files);
}

function turnTo(file) {
  current = file;
  showFile();
  editor.mark(problems.filter((problem) => problem.file === file.name));
}

function showProblems(found, remark = "") {
  problems = found;
  const errors = found.filter((problem) => problem.severity === "error").length;
  const counted = (count, noun) => (count ? [`${count} ${noun}${count > 1 ? "s" : ""}`] : []);
  const counts = [...counted(errors, "error"), ...counted(found.length - errors, "warning")];
  element("verdict").textContent = (counts.join(", ") || "No problems") + remark;
  element("verdict").className = errors ? "error" : found.length ? "warning" : "";
  element("problems").replaceChildren(...found.slice(0, MOST_LISTED).map(problemItem));
  turnTo(current);
}

function problemItem(problem) {
  const part = (tag, className, textContent) => Object.assign(document.createElement(tag), { className, textContent });
  const isInOnlyFile = files.length === 1 && problem.file === current.name && problem.line;
  const place = [isInOnlyFile ? "" : problem.file, problem.line, problem.column].filter(Boolean).join(":");
  const button = part("button", problem.severity === "error" ? "error" : "warning", "");
  button.append(part("span", "place", `${place} ${problem.severity}`), problem.message, part("span", "hint", problem.hint));
  button.addEventListener("click", () => visit(problem));
  const item = document.createElement("li");
  item.append(button);
  return item;
}

function visit(problem) {
  const file = files.find((each) => each.name === problem?.file);
  if (!file) return;
  turnTo(file);
  editor.goTo(problem);
}

const loadSoon = paced(async (isOutdated) => {
  try {
    const loaded = await ask("load", { drafts: drafts() });
    if (isOutdated()) return;
    const remark = loaded.revision === null ? "; nothing can be parsed yet" : "";
    showProblems(loaded.problems, loaded.is_good ? " so far…" : remark);
    answerWith(loaded);
    if (loaded.is_good) checkSoon(edits);
  } catch (refusal) {
    if (refusal.status) say(refusal.message, true);
  }
}, 150);

// The slow checks wait for a pause in the typing, and hold only for the text that was loaded.
let loadedAt;
const check = paced(async () => {
  const at = loadedAt;
  if (at !== edits) return;
  const checked = await ask("check", { drafts: drafts() }).catch(() => ({ problems }));
  if (at === edits) showProblems(checked.problems);
}, 600);

function checkSoon(at) {
  loadedAt = at;
  check();
}

function changed() {
  edits += 1;
  showFile();
  loadSoon();
}

async function save(file, over) {
  if (isSaving) return;
  isSaving = true;
  try {
    file.saved(await ask("save", { name: file.name, text: file.text, version: over.version }));
    say(`Saved ${file.name}.`);
  } catch (refusal) {
    say(`Not saved: ${refusal.message}`, true);
    stamp = undefined;
  }
  isSaving = false;
  saves += 1;
  showFile();
}

async function readFiles() {
  const savesBefore = saves;
  const found = await ask("files");
  // What was read during a save may be older than what is shown.
  if (isSaving || saves !== savesBefore) return;
  if (grammar && found.grammar !== grammar) return location.reload();
  ({ grammar, stamp } = found);
  files = found.files.map((disk) => {
    const known = files.find((file) => file.name === disk.name);
    known?.meet(disk);
    return known ?? new GrammarFile(disk, recall(grammar, disk.name));
  });
  current = files.includes(current) ? current : files[0];
  keepTestsIn(found.tests);
  changed();
}

async function watch() {
  try {
    if (!stamp || (await ask("stamp")).stamp !== stamp) await readFiles();
    element("offline").hidden = true;
  } catch {
    element("offline").hidden = false;
    stamp = undefined;
  }
  setTimeout(watch, WATCH_EVERY);
}

function onEdit(id, type, edit) {
  element(id).addEventListener(type, () => {
    if (!current) return;
    edit();
    say("");
    changed();
    element("text").focus({ preventScroll: true });
  });
}

onEdit("text", "input", () => (current.text = element("text").value));
onEdit("take-theirs", "click", () => current.takeDisk());
onEdit("take-back", "click", () => current.takeBack());
element("save").addEventListener("click", () => save(current, current.base));
element("keep-mine").addEventListener("click", () => save(current, current.disk));
element("file").addEventListener("change", ({ target }) => turnTo(files[target.selectedIndex]));

addEventListener("beforeunload", (event) => {
  if (files.some((file) => file.isEdited)) event.preventDefault();
});

addEventListener("keydown", (event) => {
  // With Alt, some keyboards give another character, so the key's position counts. AltGr comes as both.
  const isControl = event.ctrlKey || event.metaKey;
  if (isControl && event.altKey) return;
  const keys = event.altKey ? `Alt+${event.code}` : `${isControl ? "Ctrl+" : ""}${event.key}`;
  const action = {
    "Ctrl+s": () => element("save").click(),
    "Ctrl+Enter": () => element("keep").click(),
    "Alt+KeyG": () => element("text").focus(),
    "Alt+KeyH": () => element("heard").focus(),
    F8: () => visit(problems[(visited += 1) % problems.length]),
  }[keys];
  if (!action) return;
  event.preventDefault();
  action();
});

watch();
