// Keeps the server's table equal to the sheet, and marks the selection in it.

import { HEAD } from "./sheet.js";

const FIRST_HINT = "Type in any cell, or paste from a spreadsheet. Esc, then Tab, leaves the grid.";

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

function setAttribute(node, name, value) {
  if (!value) node.removeAttribute(name);
  else if (node.getAttribute(name) !== value) node.setAttribute(name, value);
}

export class View {
  constructor(root, sheet) {
    this.sheet = sheet;
    this.table = root.querySelector("table.sheet");
    this.body = this.table.tBodies[0];
    this.bar = root.querySelector("#grid-bar");
    this.hint = root.querySelector("#grid-hint");
    this.lines = new Map([...this.body.rows].map((line) => [line.dataset.row, line]));
    // The cursor, and the other corner of the selection.
    this.at = this.corner = { row: 0, column: 0 };
    this.table.role = "grid";
    this.table.ariaMultiSelectable = "true";
    this.hint.textContent = FIRST_HINT;
  }

  // For a sheet that began on another revision or page than the table did.
  empty() {
    this.lines.clear();
    this.body.replaceChildren();
    for (const heading of this.table.tHead.querySelectorAll("[data-column]")) heading.remove();
  }

  get range() {
    const [top, bottom] = [this.at.row, this.corner.row].sort((a, b) => a - b);
    const [left, right] = [this.at.column, this.corner.column].sort((a, b) => a - b);
    return { top, bottom, left, right };
  }

  cellAt({ row, column }) {
    return this.body.rows[row]?.cells[column];
  }

  placeOf(target) {
    const cell = target.closest?.("tbody [data-column]");
    return cell && this.body.contains(cell) ? { row: cell.parentNode.sectionRowIndex, column: cell.cellIndex } : null;
  }

  within({ row, column }) {
    const clamp = (value, length) => Math.max(0, Math.min(value, length - 1));
    return { row: clamp(row, this.sheet.rows.length), column: clamp(column, this.sheet.visible.length) };
  }

  select(at, corner = at, { focus = true } = {}) {
    [this.at, this.corner] = [this.within(at), this.within(corner)];
    this.mark();
    if (!focus) return;
    this.cellAt(this.at).focus({ preventScroll: true });
    this.cellAt(this.corner).scrollIntoView({ block: "nearest", inline: "nearest" });
    this.explain();
  }

  mark() {
    for (const cell of this.body.querySelectorAll("[aria-selected]")) {
      cell.ariaSelected = null;
    }
    // Tab reaches the links and buttons of one row, not of them all.
    const line = this.body.rows[this.at.row];
    for (const stop of this.body.querySelectorAll("[data-column][tabindex='0'], a, button")) {
      stop.tabIndex = line.contains(stop) && stop.matches("a, button") ? 0 : -1;
    }
    const { top, bottom, left, right } = this.range;
    for (let row = top; row <= bottom; row++) {
      for (let column = left; column <= right; column++) this.cellAt({ row, column }).ariaSelected = "true";
    }
    this.cellAt(this.at).tabIndex = 0;
  }

  // The line under the grid: the fault of the cell in hand, or the first of any, or else help.
  explain(reading = "") {
    const { sheet } = this;
    const key = document.activeElement.dataset?.head;
    const column = key ? null : sheet.visible[this.at.column];
    const row = key ? sheet.headRow : sheet.rows[this.at.row];
    const [other] = sheet.faultyCells();
    const fault = sheet.fault(row, key ?? column.key) ?? (other && this.describe(other));
    const note = reading || sheet.answerFor(row, key ?? column.key)?.notes?.[key ?? column.key];
    const help = this.table.contains(document.activeElement) ? column.help : FIRST_HINT;
    setText(this.hint, [fault, note].filter(Boolean).join(" ") || help);
    this.hint.className = fault ? "bad" : "";
  }

  describe({ row, key }) {
    const { sheet } = this;
    const place =
      row.id === HEAD
        ? this.headInput(key)?.parentNode.textContent.trim()
        : `Row ${sheet.rows.indexOf(row) + 1}, ${sheet.columns.find((column) => column.key === key).label}`;
    return `${place ?? key}: ${sheet.fault(row, key)}`;
  }

  show({ row, key }) {
    if (row.id === HEAD) return this.headInput(key)?.focus();
    const column = this.sheet.visible.findIndex((entry) => entry.key === key);
    this.select({ row: this.sheet.rows.indexOf(row), column });
  }

  headInput(key) {
    return [...this.bar.querySelectorAll("[data-head]")].find((input) => input.dataset.head === key);
  }

  draw() {
    const { sheet } = this;
    const hadFocus = document.activeElement.matches("tbody [data-column]");
    const columns = sheet.visible;
    this.fit(this.table.tHead.rows[0], columns, () => element("th", { scope: "col" }));
    columns.forEach((column, at) => setText(this.table.tHead.rows[0].cells[at], column.label));
    const firsts = sheet.firstRows();
    const wanted = new Set(sheet.rows.map((row) => row.id));
    for (const line of [...this.body.rows]) if (!wanted.has(line.dataset.row)) line.remove();
    sheet.rows.forEach((row, at) => {
      const line = this.lineOf(row);
      if (this.body.rows[at] !== line) this.body.insertBefore(line, this.body.rows[at] ?? null);
      this.drawRow(line, row, columns, firsts[at] === row && !sheet.isBlank(row));
    });
    this.drawBar();
    document.getElementById("no-rows")?.toggleAttribute("hidden", sheet.rows.length > 1);
    this.select(this.at, this.corner, { focus: false });
    if (hadFocus) this.cellAt(this.at).focus({ preventScroll: true });
  }

  lineOf({ id }) {
    if (!this.lines.has(id)) {
      this.lines.set(id, element("tr", {}, element("td", { className: "actions" })));
      this.lines.get(id).dataset.row = id;
    }
    return this.lines.get(id);
  }

  // Columns are only ever added.
  fit(line, columns, make) {
    columns.forEach((column, at) => {
      if (line.cells[at].dataset.column === column.key) return;
      const cell = line.insertBefore(make(), line.cells[at]);
      Object.assign(cell.dataset, { column: column.key, label: column.label });
      cell.classList.toggle("num", column.numeric);
    });
  }

  drawRow(line, row, columns, isFirst) {
    const { sheet } = this;
    this.fit(line, columns, () => element("td", {}, element("span", { className: "text" })));
    const isLast = row === sheet.rows.at(-1);
    line.classList.toggle("first", isFirst || isLast);
    line.classList.toggle("blank", sheet.isBlank(row));
    columns.forEach((column, at) => {
      const cell = line.cells[at];
      const { key } = column;
      const belongs = isFirst || column.owner === "part" || key === "subsystem";
      const inherited = key === "model" && !sheet.isBlank(row) && sheet.answers[row.id]?.model;
      const invitation = key === "subsystem" && isLast && "New subsystem";
      const text = cell.querySelector(".text");
      setText(text, belongs ? sheet.text(row, key) : "");
      setAttribute(text, "data-blank", inherited || invitation || (isFirst && column.blank));
      setAttribute(cell, "aria-invalid", sheet.fault(row, key) && "true");
      setAttribute(cell, "title", sheet.fault(row, key) ?? sheet.answerFor(row, key)?.notes?.[key]);
      if (!cell.hasAttribute("tabindex")) cell.tabIndex = -1;
    });
    this.drawLinks(line, sheet.answers[row.id]);
  }

  drawLinks(line, answer) {
    if (!answer || line.dataset.tools === (answer.tools ?? "")) return;
    line.dataset.tools = answer.tools ?? "";
    const links = element("template", { innerHTML: answer.links ?? "" }).content;
    const cells = { subsystem: line.cells[0], part: line.cells[1], tools: line.lastElementChild };
    for (const [name, cell] of Object.entries(cells)) {
      for (const old of cell.querySelectorAll(":scope > :is(.to-form, small:not(.more), .tools)")) old.remove();
      cell.append(...(links.querySelector(`[data-for=${name}]`)?.children ?? []));
    }
    htmx.process(line);
  }

  drawBar() {
    const { sheet, bar } = this;
    for (const name of sheet.resources.filter((resource) => !this.headInput(`limit:${resource}`))) {
      const input = element("input", { placeholder: "none", autocomplete: "off" });
      input.dataset.head = `limit:${name}`;
      bar.querySelector("#new-resource").parentNode.before(element("label", {}, `${name} limit`, input));
    }
    for (const input of bar.querySelectorAll("[data-head]")) {
      const key = input.dataset.head;
      if (!("typing" in input.dataset)) input.value = sheet.text(sheet.headRow, key);
      setAttribute(input, "aria-invalid", sheet.fault(sheet.headRow, key) && "true");
    }
    bar.querySelector("[data-grid=undo]").disabled = !sheet.past.length;
    bar.querySelector("[data-grid=redo]").disabled = !sheet.future.length;
    for (const button of bar.querySelectorAll("[data-grid=show-column]")) {
      button.hidden = !sheet.columns.find(({ key }) => key === button.value)?.hidden;
    }
  }
}
