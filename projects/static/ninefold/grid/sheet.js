// What the grid holds: its rows as they were loaded, what was typed over them, and the way back.

export const HEAD = "head";
export const USE = "use:";
const STEPS_KEPT = 200;

export class Sheet {
  constructor(start) {
    Object.assign(this, start);
    this.head ??= {};
    // By row: how the server read it, with the entries that it was reading.
    this.answers = {};
    this.past = [];
    this.future = [];
    this.onChange = () => {};
    this.keepBlankRow();
  }

  get visible() {
    return this.columns.filter((column) => !column.hidden);
  }

  get resources() {
    return this.columns.filter(({ key }) => key.startsWith(USE)).map(({ key }) => key.slice(USE.length));
  }

  // The row that stands for the mission time and the limits.
  get headRow() {
    return { id: HEAD, typed: this.head, saved: this.saved };
  }

  // The server's answer for a cell holds only while the cell has the entry that was sent.
  answerFor(row, key) {
    const answer = this.answers[row.id];
    return answer && answer.typed[key] === row.typed[key] ? answer : undefined;
  }

  fault(row, key) {
    return this.answerFor(row, key)?.faults?.[key];
  }

  text(row, key) {
    const answer = this.answerFor(row, key);
    const read = answer?.cells && !answer.faults?.[key] ? (answer.cells[key] ?? "") : undefined;
    if (key in row.typed) return read || row.typed[key];
    return read ?? row.saved[key] ?? "";
  }

  // For each row, the first row of its subsystem. Draft._grouped has the same rule.
  firstRows() {
    let first;
    const nameOf = (row) => row.typed.subsystem || row.saved.subsystem;
    return this.rows.map((row) => {
      const name = row.typed.subsystem;
      if (row.owner !== null || (name && (!first || name !== nameOf(first)))) first = row;
      return first ?? row;
    });
  }

  isBlank(row) {
    return row.owner === null && row.part === null && !Object.values(row.typed).some(Boolean);
  }

  newRow(start = {}) {
    return { id: `n${Math.random().toString(36).slice(2)}`, owner: null, part: null, typed: {}, saved: {}, ...start };
  }

  keepBlankRow() {
    if (!this.rows.length || !this.isBlank(this.rows.at(-1))) this.rows.push(this.newRow());
  }

  // The latest entry goes last: of two that clash, it is the one that the server leaves out.
  type(row, key, text) {
    delete row.typed[key];
    const untouched = text === (row.saved[key] ?? "") && !(key === "figure" && "model" in row.typed);
    if (!untouched) row.typed[key] = text;
  }

  // Entries are [row number, column, text]. What belongs to a subsystem goes to its first row.
  enter(entries) {
    const isShared = ([, column]) => column.owner === "subsystem" && column.key !== "subsystem";
    for (const [at, column, text] of entries) {
      while (at >= this.rows.length) this.rows.push(this.newRow());
      if (!isShared([at, column])) this.type(this.rows[at], column.key, text.trim());
    }
    const firsts = this.firstRows();
    for (const [at, column, text] of entries.filter(isShared)) {
      if (firsts[at] === this.rows[at] || text.trim()) this.type(firsts[at], column.key, text.trim());
    }
  }

  // A subsystem outlives its first row if it has another.
  deleteRows(top, bottom) {
    const firsts = this.firstRows();
    const heir = this.rows[bottom + 1];
    const first = firsts[bottom + 1];
    if (heir && first !== heir && this.rows.indexOf(first) >= top && !this.isBlank(heir)) {
      heir.owner = first.owner;
      for (const { key, owner } of this.columns) {
        if (owner !== "subsystem") continue;
        for (const side of ["typed", "saved"]) {
          delete heir[side][key];
          if (key in first[side]) heir[side][key] = first[side][key];
        }
      }
      delete this.answers[heir.id];
    }
    this.rows.splice(top, bottom - top + 1);
  }

  // Gives the name that the grid has for it.
  addResource(name) {
    const known = this.resources.find((other) => other.toLowerCase() === name.toLowerCase());
    if (known) return known;
    const last = this.columns.findLastIndex(({ key }) => key.startsWith(USE));
    this.columns.splice(last + 1, 0, { ...this.resource, key: USE + name, label: name });
    return name;
  }

  snapshot() {
    return JSON.stringify({ rows: this.rows, head: this.head });
  }

  // One step that can be undone.
  change(edit) {
    const before = this.snapshot();
    edit();
    this.keepBlankRow();
    if (this.snapshot() === before) return;
    this.past = [...this.past.slice(1 - STEPS_KEPT), before];
    this.future = [];
    this.onChange();
  }

  // Gives the number of the first row that the step changed, or -1.
  travel(from, to) {
    if (!from.length) return -1;
    const before = this.rows.map((row) => JSON.stringify(row));
    to.push(this.snapshot());
    Object.assign(this, JSON.parse(from.pop()));
    this.onChange();
    return this.rows.findIndex((row, at) => JSON.stringify(row) !== before[at]);
  }

  // `sent` is the request that this answers.
  accept({ rows, labels }, sent) {
    for (const { id, typed } of [...sent.rows, { id: HEAD, typed: sent.head }]) {
      const { tools, links } = this.answers[id] ?? {};
      this.answers[id] = { ...(rows[id].cells && { tools, links }), ...rows[id], typed };
    }
    for (const row of this.rows) this.pinModel(row);
    for (const column of this.columns) {
      column.label = labels[column.key] ?? column.label;
      if (column.hidden) column.hidden = !this.rows.some((row) => this.text(row, column.key));
    }
  }

  // A figure keeps the model that it was first read by, whatever the row above becomes.
  pinModel(row) {
    const answer = this.answerFor(row, "figure");
    if (!row.typed.figure || !answer?.cells?.figure || answer.faults?.figure) return;
    if (answer.typed.model !== row.typed.model) return;
    for (const typed of [row.typed, answer.typed]) {
      Object.assign(typed, { model: answer.cells.model, figure: answer.cells.figure });
    }
  }

  faultyCells() {
    return [this.headRow, ...this.rows].flatMap((row) =>
      Object.keys(this.answers[row.id]?.faults ?? {})
        .filter((key) => this.fault(row, key))
        .map((key) => ({ row, key })),
    );
  }
}
