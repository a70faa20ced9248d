// Refuses an oversized file before it is sent. The server checks again.

document.addEventListener("change", ({ target }) => {
  if (!target.dataset.mostBytes) return;
  const tooLarge = target.files[0]?.size > Number(target.dataset.mostBytes);
  target.setCustomValidity(tooLarge ? "The file is larger than the limit of 20 MB a file." : "");
  target.reportValidity();
});

// Brings a fault into view, even far down or far to the right in the table.

function scrollTableTo(cell) {
  const wrap = cell.closest(".table-wrap");
  const [inner, outer] = [cell, wrap].map((element) => element.getBoundingClientRect());
  if (inner.bottom > outer.bottom) wrap.scrollTop += inner.top - outer.top - outer.height / 2;
  if (inner.right > outer.right) wrap.scrollLeft += inner.right - outer.right + 16;
}

function goTo(element) {
  element.scrollIntoView({ block: "center", inline: "nearest" });
  element.querySelector("input:not([type=hidden])")?.focus({ preventScroll: true });
}

function showFault(isNewPage) {
  const form = document.getElementById("reading");
  const named = isNewPage && location.hash.startsWith("#row-") && document.getElementById(location.hash.slice(1));
  const cell = form?.querySelector("#file .bad");
  if (named) return goTo(named.querySelector(".bad") ?? named);
  if (cell) scrollTableTo(cell);
  if (!isNewPage || !form?.hasAttribute("data-goes-to-fault")) return;
  const first = form.querySelector(".questions") ?? cell ?? form.querySelector("[aria-invalid=true]")?.parentElement;
  if (first) goTo(first);
}

document.addEventListener("DOMContentLoaded", () => showFault(true));
document.addEventListener("htmx:afterSettle", () => showFault(false));
window.addEventListener("hashchange", () => showFault(true));

// An answer redraws the form. What was typed while it was on its way must not be lost.

const textInputs = () => [...document.querySelectorAll("#reading input:is([type=text], :not([type]))")];
let sent = new Map();
let typedSince = [];

document.addEventListener("htmx:beforeRequest", () => {
  sent = new Map(textInputs().map((input) => [input.name, input.value]));
});
document.addEventListener("htmx:beforeSwap", () => {
  typedSince = textInputs().filter((input) => sent.get(input.name) !== input.value);
});
document.addEventListener("htmx:afterSwap", () => {
  for (const input of textInputs()) {
    const old = typedSince.find(({ name }) => name === input.name);
    if (old) input.value = old.value;
  }
});
