// The grammar's files: what is on disk, what was typed, and whether the two are in conflict.

export class GrammarFile {
  // `base` is the document that the text was made from, and `disk` the newest that is known.
  constructor(disk, kept) {
    this.name = disk.name;
    this.base = kept?.base ?? disk;
    this.text = kept?.text ?? disk.text;
    this.setAside = kept?.setAside ?? null;
    this.meet(disk);
  }

  get isEdited() {
    return this.text !== this.base.text;
  }

  get isInConflict() {
    return this.base.version !== this.disk.version;
  }

  meet(disk) {
    this.disk = disk;
    if (!this.isEdited) this.text = disk.text;
    if (this.text === disk.text || this.base.text === disk.text) this.base = disk;
  }

  saved(document) {
    this.base = this.disk = document;
  }

  takeDisk() {
    this.setAside = this.text;
    this.base = this.disk;
    this.text = this.disk.text;
  }

  // What was typed meanwhile is set aside in its turn.
  takeBack() {
    [this.text, this.setAside] = [this.setAside, this.isEdited ? this.text : null];
  }
}

// Unsaved text outlives a reload of the page.
export function remember(grammar, files) {
  const unsaved = files.filter((file) => file.isEdited || file.setAside !== null);
  try {
    sessionStorage.setItem(grammar, JSON.stringify(unsaved));
  } catch {
    // Storage is full or forbidden; the page still warns before it is left.
  }
}

export function recall(grammar, name) {
  try {
    return JSON.parse(sessionStorage.getItem(grammar))?.find((file) => file.name === name);
  } catch {
    return undefined;
  }
}
