// A text area, and beneath it a copy of its lines with numbers, colours and marks.

const TOKENS = new RegExp(
  [
    /(?<comment>(?<!\S)(?:#|\/\/).*)/,
    /(?<quoted>"(?:[^"\\]|\\.)*")/,
    /(?<category><[^<>\s]+>|\{[^{}\s]+\})/,
    /(?<keyword>^[a-z]+(?= )|->)/,
  ].map((pattern) => pattern.source).join("|"),
  "g",
);
const MARKED = /^(?:"[^"]*"|[\p{L}\p{N}_.-]+|.)/u;

export class Editor {
  #area;
  #lines;
  #drawn = [];
  #problems = [];

  constructor(area, lines) {
    this.#area = area;
    this.#lines = lines;
    area.addEventListener("input", () => this.#draw());
  }

  show(text) {
    if (this.#area.value !== text) {
      const caret = this.#area.value ? this.#area.selectionStart : 0;
      this.#area.value = text;
      this.#area.setSelectionRange(caret, caret);
    }
    this.#draw();
  }

  mark(problems) {
    this.#problems = problems;
    this.#draw();
  }

  goTo({ line, column }) {
    const lines = this.#area.value.split("\n");
    const row = Math.min(Math.max(line, 1), lines.length) - 1;
    const caret = lines.slice(0, row).reduce((sum, each) => sum + each.length + 1, offsetOf(lines[row], column));
    this.#area.setSelectionRange(caret, caret);
    this.#area.focus({ preventScroll: true });
    this.#lines.children[row].scrollIntoView({ block: "center" });
  }

  // Only the lines between the first and the last change are drawn again.
  #draw() {
    const lines = this.#area.value.split("\n");
    const problems = lines.map(() => []);
    for (const problem of this.#problems) problems[Math.min(problem.line, lines.length) - 1]?.push(problem);
    const keys = lines.map((line, row) => `${problems[row].map((each) => each.severity + each.column)}\n${line}`);
    const drawn = this.#drawn, shorter = Math.min(keys.length, drawn.length);
    let head = 0, tail = 0;
    while (head < shorter && keys[head] === drawn[head]) head += 1;
    while (head + tail < shorter && keys.at(-1 - tail) === drawn.at(-1 - tail)) tail += 1;
    for (const old of [...this.#lines.children].slice(head, drawn.length - tail)) old.remove();
    const fresh = document.createDocumentFragment();
    for (let row = head; row < lines.length - tail; row += 1) fresh.append(drawLine(lines[row], problems[row]));
    this.#lines.insertBefore(fresh, this.#lines.children[head] ?? null);
    this.#drawn = keys;
    // The text area scrolls by itself in the moment before the copy has grown.
    this.#area.scrollTop = 0;
  }
}

// Columns count characters from 1, and strings count UTF-16 units from 0.
function offsetOf(line, column) {
  return [...line].slice(0, Math.max(column - 1, 0)).join("").length;
}

function drawLine(line, problems) {
  const stretches = [...line.matchAll(TOKENS)].map((found) => ({
    start: found.index,
    end: found.index + found[0].length,
    kind: Object.keys(found.groups).find((name) => found.groups[name] !== undefined),
  }));
  for (const { column } of problems.filter((problem) => problem.column && line)) {
    const start = offsetOf(line, Math.min(column, [...line].length));
    stretches.push({ start, end: start + (line.slice(start).match(MARKED)?.[0].length ?? 1), kind: "marked" });
  }
  const row = document.createElement("div");
  if (problems.length) row.className = problems.some((each) => each.severity === "error") ? "error" : "warning";
  const cuts = [...new Set([0, line.length, ...stretches.flatMap(({ start, end }) => [start, end])])];
  cuts.sort((a, b) => a - b).slice(1).forEach((end, at) => {
    const piece = document.createElement("span");
    piece.className = stretches.filter((each) => each.start < end && end <= each.end).map((each) => each.kind).join(" ");
    piece.textContent = line.slice(cuts[at], end);
    row.append(piece);
  });
  return row;
}
