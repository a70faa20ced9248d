// The input that lies over a cell while it is typed in, with the choices of its column.

import { element } from "./view.js";

const MOST_SUGGESTIONS = 12;

export class CellEditor {
  constructor(view) {
    this.view = view;
    this.input = null;
  }

  // With `keep`, the old text stays and the arrows move within it, as after F2 in a spreadsheet.
  open({ keep }) {
    const { view } = this;
    const { sheet, at } = view;
    this.column = sheet.visible[at.column];
    this.keep = keep;
    this.before = sheet.text(sheet.rows[at.row], this.column.key);
    const ariaLabel = `${this.column.label}, row ${at.row + 1}`;
    const value = keep ? this.before : "";
    this.input = element("input", { className: "cell", autocomplete: "off", ariaLabel, value });
    view.cellAt(at).append(this.input);
    this.input.focus();
    if (this.column.choices.length) this.openChoices();
  }

  openChoices() {
    const { input } = this;
    this.list = element("ul", { id: "grid-choices", role: "listbox", ariaLabel: this.column.label });
    // Outside the table, whose frame would cut it off.
    const { left, bottom } = input.getBoundingClientRect();
    Object.assign(this.list.style, { left: `${left + scrollX}px`, top: `${bottom + scrollY}px` });
    document.querySelector("main").append(this.list);
    Object.assign(input, { role: "combobox", ariaExpanded: "true" });
    input.setAttribute("aria-controls", this.list.id);
    input.addEventListener("input", () => this.offer(input.value));
    this.list.addEventListener("mousedown", (event) => {
      event.preventDefault();
      if (!event.target.matches("li")) return;
      this.highlight(event.target);
      this.commit();
    });
    this.offer("");
  }

  offer(text) {
    const wanted = text.trim().toLowerCase();
    const fitting = this.column.choices.filter((choice) => choice.toLowerCase().startsWith(wanted));
    const option = (choice, at) => element("li", { id: `grid-choice-${at}`, role: "option" }, choice);
    this.list.replaceChildren(...fitting.slice(0, this.column.free ? MOST_SUGGESTIONS : undefined).map(option));
    this.list.hidden = !fitting.length;
    // Several that fit are left for the author to choose between. So is any, where other text is allowed.
    this.highlight(wanted && fitting.length === 1 && !this.column.free ? this.list.firstChild : null);
  }

  highlight(option) {
    for (const other of this.list.children) other.ariaSelected = String(other === option);
    this.chosen = option;
    if (option) this.input.setAttribute("aria-activedescendant", option.id);
    else this.input.removeAttribute("aria-activedescendant");
  }

  // Whether the arrow was taken by the list of choices.
  step(down) {
    const options = [...(this.list?.children ?? [])];
    if (options.length < (this.column.free ? 1 : 2)) return false;
    const at = options.indexOf(this.chosen);
    this.highlight(options.at(down ? (at + 1) % options.length : Math.max(at, 0) - 1));
    return true;
  }

  // With `everywhere`, the entry goes into every selected cell.
  commit({ everywhere = false } = {}) {
    if (!this.input) return;
    const { view, column, before, keep } = this;
    const text = this.chosen?.textContent ?? this.input.value;
    this.close();
    if (everywhere) view.sheet.change(() => view.sheet.enter(selected(view).map((cell) => [...cell, text])));
    else if (text !== before || !keep) view.sheet.change(() => view.sheet.enter([[view.at.row, column, text]]));
  }

  close() {
    const { input, list } = this;
    this.input = this.list = this.chosen = null;
    if (input && document.activeElement === input) input.parentNode.focus({ preventScroll: true });
    input?.remove();
    list?.remove();
  }
}

// The selected cells as [row number, column]. The blank last row counts only if it stands alone.
export function selected({ range: { top, bottom, left, right }, sheet }) {
  const columns = sheet.visible.slice(left, right + 1);
  const last = bottom > top ? Math.min(bottom, sheet.rows.length - 2) : bottom;
  return Array.from({ length: last - top + 1 }, (_, n) => columns.map((column) => [top + n, column])).flat();
}
