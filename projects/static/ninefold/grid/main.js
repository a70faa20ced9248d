// Makes the table of the Inputs tab a grid, again each time that the server replaces it.

import { CellEditor } from "./cell_editor.js";
import { copied, pasteCells, takeRows } from "./clipboard.js";
import { COMMANDS, Keys } from "./commands.js";
import { Keeper } from "./keeping.js";
import { Saver } from "./saver.js";
import { element, View } from "./view.js";

// Below this width the rows are cards, and are edited in their forms.
const wide = matchMedia("(min-width: 56.01rem)");
let grid = null;

function start() {
  const root = document.getElementById("rows");
  if (root && root === grid?.root) return;
  grid = null;
  if (!root?.querySelector("#grid") || !wide.matches) return;
  const keeper = new Keeper(root.querySelector("#grid").dataset.store);
  const { sheet, restored, whole } = keeper.sheetFrom(JSON.parse(root.querySelector("#grid").dataset.start));
  const view = new View(root, sheet);
  if (whole) view.empty();
  const editor = new CellEditor(view);
  const saver = new Saver(root, view, keeper);
  grid = { root, sheet, view, editor, saver, keeper, keys: new Keys(view, editor) };
  sheet.onChange = () => {
    view.draw();
    saver.changed();
  };
  root.dataset.live = "";
  root.querySelector(".table-wrap").removeAttribute("tabindex");
  view.draw();
  listenToCells(grid);
  listenToBar(grid);
  if (restored) saver.changed();
  else if (sheet.rows.length === 1 && document.activeElement === document.body) {
    view.bar.querySelector("[data-head]").focus();
  }
}

function listenToCells({ view, editor, keys }) {
  const isControl = (target) => target.closest("a, button, summary");
  view.body.addEventListener("keydown", (event) => {
    if (!isControl(event.target) && keys.press(event)) event.preventDefault();
  });
  view.body.addEventListener("mousedown", (event) => {
    const place = view.placeOf(event.target);
    if (!place || isControl(event.target) || event.target === editor.input || event.button) return;
    event.preventDefault();
    editor.commit();
    keys.tabbedFrom = null;
    view.select(event.shiftKey ? view.at : place, place);
  });
  view.body.addEventListener("mouseover", (event) => {
    const place = view.placeOf(event.target);
    if (place && event.buttons === 1 && !editor.input) view.select(view.at, place);
  });
  view.body.addEventListener("dblclick", ({ target }) => {
    if (view.placeOf(target) && !isControl(target) && !editor.input) editor.open({ keep: true });
  });
  view.body.addEventListener("focusin", ({ target }) => {
    if (target === view.cellAt(view.at)) view.explain();
  });
  view.body.addEventListener("focusout", ({ target }) => target === editor.input && editor.commit());
}

function listenToBar({ root, sheet, view, saver, keeper }) {
  const addResource = (input) => {
    const name = input.value.trim();
    input.value = "";
    if (!name) return;
    const known = sheet.addResource(name);
    view.draw();
    view.headInput(`limit:${known}`).focus();
  };
  view.bar.addEventListener("input", ({ target }) => (target.dataset.typing = ""));
  view.bar.addEventListener("change", ({ target }) => {
    if (target.dataset.head) commitHead(target);
    else addResource(target);
  });
  view.bar.addEventListener("keydown", (event) => {
    const { target, key } = event;
    if (target.id === "new-resource" && target.value.trim() && (key === "Enter" || key === "Tab")) addResource(target);
    else if (key === "Enter" && target.matches("input")) view.select(view.at);
    else return;
    event.preventDefault();
  });
  root.addEventListener("click", ({ target }) => {
    const button = target.closest("[data-grid]");
    const name = button?.dataset.grid;
    if (name === "save-over") saver.flush(saver.over);
    else if (name === "discard" && confirm("Discard what has not been saved?")) {
      saver.unsaved = false;
      keeper.forget();
      location.reload();
    } else if (name in COMMANDS) {
      button.closest("details")?.removeAttribute("open");
      view.select(view.at, view.corner);
      COMMANDS[name](view, button.value);
    }
  });
}

function commitHead(input) {
  const { sheet } = grid;
  delete input.dataset.typing;
  sheet.change(() => sheet.type(sheet.headRow, input.dataset.head, input.value.trim()));
}

function commitAll() {
  grid.editor.commit();
  grid.view.bar.querySelectorAll("[data-head][data-typing]").forEach(commitHead);
}

async function paste(text) {
  const { sheet, view, saver } = grid;
  const { range } = view;
  const notice = (tone, ...content) =>
    saver.notify(element("p", { className: `notice ${tone}`, role: "alert" }, ...content));
  let read = {};
  saver.notify();
  if (/\n./.test(text) && /[\t,;]/.test(text)) {
    const body = new URLSearchParams([["text", text], ...sheet.resources.map((name) => ["resource", name])]);
    // Laid over the cells unread, its headings would be saved as a subsystem.
    const unread = { refusal: "The server could not read it. Try again." };
    const answerOf = (response) => (response.ok || response.status === 422 ? response.json() : unread);
    read = await saver.betweenSaves(() => saver.post(saver.urls.paste, body).then(answerOf).catch(() => unread));
  }
  if (read.refusal) {
    const link = element("a", { href: saver.urls.import }, "Import");
    notice("bad", `Nothing was pasted. ${read.refusal} `, link, " shows the block, and lets you say how to read it.");
  } else if (read.rows) {
    takeRows(sheet, read);
    if (read.notes.length) notice("", read.notes.join(" "));
  } else {
    const warning = pasteCells(view, text, range);
    if (warning) notice("bad", warning);
  }
}

const onCell = () => grid && document.activeElement === grid.view.cellAt(grid.view.at);

document.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain");
  const isBlock = /[\t\n]/.test(text.trim());
  const onPage = grid && document.activeElement.matches("body, main, .head-cells input");
  if (!text || !(onCell() || (isBlock && (onPage || (grid && event.target === grid.editor.input))))) return;
  event.preventDefault();
  grid.editor.close();
  if (onPage) grid.view.select({ row: grid.sheet.rows.length - 1, column: 0 });
  paste(text);
});

for (const type of ["copy", "cut"]) {
  document.addEventListener(type, (event) => {
    if (!onCell()) return;
    event.preventDefault();
    event.clipboardData.setData("text/plain", copied(grid.view));
    if (type === "cut") COMMANDS.clear(grid.view);
  });
}

// A link or a button acts on what is saved, so it waits for the save. That may redraw it.
document.addEventListener(
  "click",
  async (event) => {
    const control = event.target.closest("a[href], #inputs button:not([data-grid])");
    if (!grid || !control || event.ctrlKey || event.metaKey) return;
    commitAll();
    const { saver, sheet, view } = grid;
    const solving = control.matches(".solve");
    if (!saver.unsaved && !(solving && sheet.faultyCells().length)) return;
    // What is not saved is kept, so a link to another page need not wait for a server that is away.
    if (saver.hasTried && !control.closest("#inputs")) return;
    event.preventDefault();
    event.stopPropagation();
    const cell = control.closest("tbody :is(td, th)");
    const position = cell && [...cell.querySelectorAll("a, button")].indexOf(control);
    saver.hasTried = !(await saver.flush());
    if (solving && sheet.faultyCells().length) view.show(sheet.faultyCells()[0]);
    else if (!saver.unsaved || !control.closest("#inputs")) {
      (cell?.querySelectorAll("a, button")[position] ?? document.getElementById(control.id) ?? control).click();
    }
  },
  { capture: true },
);

// A search replaces the table too.
document.addEventListener("htmx:confirm", async (event) => {
  if (!grid?.saver.unsaved || !event.target.closest("#subsystems")) return;
  event.preventDefault();
  if (await grid.saver.flush()) event.detail.issueRequest();
});

addEventListener("online", () => grid?.saver.flush());
addEventListener("beforeunload", (event) => {
  if (!grid) return;
  commitAll();
  // Closing the browser's tab would lose it.
  if (grid.saver.unsaved) event.preventDefault();
});
document.addEventListener("htmx:afterSwap", start);
wide.addEventListener("change", start);
start();
