// What the keys and the buttons do to the grid.

import { selected } from "./cell_editor.js";

const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const PAGE = 15;
const FAR = 1e9;
const ENDS = { Home: -FAR, End: FAR };
const WITH_CONTROL = { z: "undo", y: "redo", d: "fill-down", i: "insert-row", delete: "delete-rows", a: "select-all" };

function travel(view, from, to) {
  const row = view.sheet.travel(from, to);
  view.select({ row: row < 0 ? view.at.row : row, column: view.at.column });
}

export const COMMANDS = {
  undo: (view) => travel(view, view.sheet.past, view.sheet.future),
  redo: (view) => travel(view, view.sheet.future, view.sheet.past),
  "select-all": (view) => view.select({ row: 0, column: 0 }, { row: view.sheet.rows.length - 2, column: FAR }),

  // From the top of the selection; or, for one row, from the row above.
  "fill-down"(view) {
    const { sheet, range } = view;
    const from = range.top - (range.top === range.bottom ? 1 : 0);
    if (from < 0) return;
    const first = sheet.firstRows()[from];
    const source = (column) => sheet.text(column.owner === "part" ? sheet.rows[from] : first, column.key);
    const cells = selected(view).filter(([at]) => at > from);
    sheet.change(() => sheet.enter(cells.map(([at, column]) => [at, column, source(column)])));
  },

  "insert-row"(view) {
    const { sheet, range } = view;
    sheet.change(() => sheet.rows.splice(range.bottom + 1, 0, sheet.newRow()));
    view.select({ row: range.bottom + 1, column: 1 });
  },

  "delete-rows"(view) {
    const { sheet, range } = view;
    sheet.change(() => sheet.deleteRows(range.top, range.bottom));
    view.select({ row: range.top, column: view.at.column });
  },

  clear(view) {
    const { sheet, range } = view;
    if (range.left === 0 && range.right === sheet.visible.length - 1) return COMMANDS["delete-rows"](view);
    sheet.change(() => sheet.enter(selected(view).map((cell) => [...cell, ""])));
  },

  "show-column"(view, key) {
    view.sheet.columns.find((column) => column.key === key).hidden = false;
    view.draw();
    view.show({ row: view.sheet.rows[view.at.row], key });
  },
};

export class Keys {
  constructor(view, editor) {
    Object.assign(this, { view, editor });
    // Enter goes back to the column where a run of Tabs began.
    this.tabbedFrom = null;
    this.leaving = false;
  }

  // Whether the key was used, so that the browser should not.
  press(event) {
    const { key, shiftKey } = event;
    if (event.isComposing || ["Shift", "Control", "Meta", "Alt"].includes(key)) return false;
    const wasLeaving = this.leaving;
    this.leaving = key === "Escape" && !this.editor.input;
    if (key === "Tab") return !wasLeaving && this.tab(shiftKey);
    if (key === "Enter") return this.enter(event);
    return this.editor.input ? this.whileTyping(event) : this.onCell(event);
  }

  tab(back) {
    const { view } = this;
    this.editor.commit();
    const { row, column } = view.at;
    const width = view.sheet.visible.length;
    const next = row * width + column + (back ? -1 : 1);
    if (next < 0 || next >= view.sheet.rows.length * width) return false;
    this.tabbedFrom = next % width ? (this.tabbedFrom ?? column) : null;
    view.select({ row: Math.floor(next / width), column: next % width });
    return true;
  }

  enter({ shiftKey, ctrlKey, metaKey, altKey }) {
    const { view, editor } = this;
    editor.commit({ everywhere: ctrlKey || metaKey });
    if (altKey) {
      const line = view.cellAt(view.at).parentNode;
      const ofPart = view.sheet.visible[view.at.column].owner === "part";
      (line.cells[ofPart ? 1 : 0].querySelector(".to-form") ?? line.querySelector(".to-form"))?.click();
    } else if (!ctrlKey && !metaKey) {
      view.select({ row: view.at.row + (shiftKey ? -1 : 1), column: this.tabbedFrom ?? view.at.column });
    }
    this.tabbedFrom = null;
    return true;
  }

  whileTyping(event) {
    const { editor } = this;
    const [down, across] = ARROWS[event.key] ?? [0, 0];
    if (event.key === "Escape") editor.close();
    else if (down && editor.step(down > 0)) return true;
    else if (down || (across && !editor.keep)) {
      editor.commit();
      this.move(event, down, across);
    } else return false;
    return true;
  }

  onCell(event) {
    const { view, editor } = this;
    const { key, shiftKey, altKey } = event;
    // AltGr, which types € and @ on many keyboards, arrives as Control with Alt.
    const control = (event.ctrlKey || event.metaKey) && !altKey;
    const command = control && (key.toLowerCase() === "z" && shiftKey ? "redo" : WITH_CONTROL[key.toLowerCase()]);
    if (command) COMMANDS[command](view);
    else if (key === "F2" || (altKey && key === "ArrowDown")) editor.open({ keep: true });
    else if (key in ARROWS && !altKey) this.move(event, ...ARROWS[key].map((step) => step * (control ? FAR : 1)));
    else if (key === "PageUp" || key === "PageDown") this.move(event, key === "PageUp" ? -PAGE : PAGE, 0);
    else if (key in ENDS) this.move(event, control ? ENDS[key] : 0, ENDS[key]);
    else if (key === "Delete" || key === "Backspace") COMMANDS.clear(view);
    else if (key === " " && shiftKey) view.select({ ...view.at, column: 0 }, { ...view.corner, column: FAR });
    else if (key === " " && control) view.select({ ...view.at, row: 0 }, { ...view.corner, row: FAR });
    else {
      // The browser then types the letter into the input.
      if (!control && ([...key].length === 1 || key === "Dead" || key === "Process")) editor.open({ keep: false });
      return false;
    }
    return true;
  }

  move({ shiftKey }, down, across) {
    const { view } = this;
    const from = shiftKey ? view.corner : view.at;
    const to = { row: from.row + down, column: from.column + across };
    this.tabbedFrom = null;
    view.select(shiftKey ? view.at : to, to);
  }
}
