// Sends the sheet after each change, one request at a time, and tries again until it has arrived.

import { element } from "./view.js";

const PAUSE = 150;
const SUMMARY_PAUSE = 400;
const RETRY = 3000;
// After a larger paste, the table is loaded again a page at a time.
const MOST_ROWS = 500;

// A click is lost if its button moves between the press and the release.
let pointerRests = Promise.resolve();
addEventListener("pointerdown", () => {
  pointerRests = new Promise((resolve) => {
    const waiting = new AbortController();
    const release = () => {
      waiting.abort();
      setTimeout(resolve);
    };
    for (const type of ["pointerup", "pointercancel", "contextmenu"]) {
      addEventListener(type, release, { signal: waiting.signal });
    }
  });
});

export class Saver {
  constructor(root, view, keeper) {
    Object.assign(this, { root, view, keeper, sheet: view.sheet });
    this.urls = root.querySelector("#grid").dataset;
    this.unsaved = false;
  }

  post(url, body) {
    const headers = { "X-CSRFToken": this.root.querySelector("[name=csrfmiddlewaretoken]").value };
    return fetch(url, { method: "POST", headers, body, redirect: "manual" });
  }

  say(text, tone = "") {
    Object.assign(this.root.querySelector("#grid-state"), { textContent: text, className: tone });
  }

  notify(...content) {
    const box = this.root.querySelector("#grid-notice");
    box.replaceChildren(...content);
    if (content.length) box.scrollIntoView({ block: "nearest" });
  }

  changed() {
    this.unsaved = true;
    this.keeper.keepUnsaved(this.sheet);
    if (this.over) return;
    this.say("Saving…");
    this.later(PAUSE);
  }

  later(delay) {
    clearTimeout(this.timer);
    clearTimeout(this.summaryTimer);
    this.timer = setTimeout(() => this.root.isConnected && this.flush(), delay);
  }

  // A save may replace the revision that another request is reading.
  async betweenSaves(request) {
    while (this.sending) await this.sending;
    this.sending = request().finally(() => (this.sending = null));
    return this.sending;
  }

  // Resolves to whether all has been saved. `over` is the colleague's revision to save over.
  async flush(over) {
    while (this.sending) await this.sending;
    while (this.unsaved && (!this.over || over)) {
      this.sending = this.send(over).finally(() => (this.sending = null));
      if (!(await this.sending)) break;
    }
    return !this.unsaved;
  }

  async send(over) {
    const { sheet } = this;
    const state = sheet.snapshot();
    const { rows, head } = JSON.parse(state);
    const lean = rows.map(({ saved, ...row }) => ({ ...row, tools: sheet.answers[row.id]?.tools ?? "" }));
    const sent = { sheet: sheet.sheet, base: sheet.base, shown: sheet.shown, rows: lean, head, over };
    let response, answer;
    try {
      response = await this.post(this.urls.save, JSON.stringify(sent));
      answer = await response.json();
    } catch {
      return this.failed(response);
    }
    if (!response.ok) return this.refused(answer);
    this.unsaved = sheet.snapshot() !== state;
    const known = new Set(Object.values(sheet.answers).flatMap(({ notes }) => Object.values(notes ?? {})));
    sheet.accept(answer, sent);
    if (over) this.unsaved = false;
    if (!this.unsaved) this.keeper.keepFaults(sheet);
    const isOutgrown = answer.reload || sheet.rows.length > MOST_ROWS;
    if (over || (isOutgrown && !this.unsaved && !sheet.faultyCells().length)) {
      location.reload();
      return true;
    }
    const notes = Object.values(answer.rows).flatMap((row) => Object.values(row.notes ?? {}));
    this.saved(answer.revision, notes.filter((note) => !known.has(note)).slice(-3).join(" "));
    return true;
  }

  saved(revision, reading) {
    const faults = this.sheet.faultyCells().length;
    this.root.querySelector("[name=base]").value = revision;
    if (this.wasRefused) this.notify();
    this.wasRefused = this.hasTried = false;
    this.view.draw();
    this.view.explain(reading);
    if (this.unsaved) return;
    if (faults) this.say(`${faults} marked ${faults > 1 ? "cells are" : "cell is"} not saved`, "bad");
    else this.say(`Saved as revision ${revision}`, "good");
    this.summaryTimer = setTimeout(() => this.refreshSummary(), SUMMARY_PAUSE);
  }

  failed(response) {
    const signedOut = response && (response.type === "opaqueredirect" || response.status === 403);
    const why = signedOut
      ? "you are signed out, or may no longer edit. Load the page again"
      : "the server cannot be reached";
    this.say(`Not saved yet: ${why}. What you typed is kept.`, "bad");
    if (!signedOut) this.later(RETRY);
    return false;
  }

  refused({ clash, over, refusal }) {
    this.over = over;
    this.wasRefused = true;
    this.say("Not saved", "bad");
    if (clash) this.notify(element("template", { innerHTML: clash }).content);
    else {
      const discard = element("button", { className: "button small", type: "button" }, "Discard mine");
      discard.dataset.grid = "discard";
      this.notify(element("p", { className: "notice bad", role: "alert" }, `Not saved. ${refusal} `, discard));
    }
    return false;
  }

  // Pieces that have not changed stay, so that no press of a button in them is lost.
  async refreshSummary() {
    const response = await fetch(this.urls.summary, { redirect: "manual" }).catch(() => null);
    if (!response?.ok) return;
    const fresh = element("template", { innerHTML: await response.text() }).content;
    await pointerRests;
    if (this.unsaved || !this.root.isConnected) return;
    for (const piece of fresh.querySelectorAll("[data-follows], #system-heading, #subsystem-count")) {
      const old = document.getElementById(piece.id);
      if (!old || old.innerHTML === piece.innerHTML) continue;
      old.replaceChildren(...piece.childNodes);
      htmx.process(old);
    }
  }
}
