// Behaviour that every page shares. Markup asks for it with data attributes.

const TOAST_MILLISECONDS = 6000;
const toastBox = document.getElementById("toast");
let toastTimer;

function toast(text, tone) {
  // Whatever lies outside an open dialog is dimmed and is not read out.
  (document.querySelector("dialog[open]") ?? document.querySelector("main")).append(toastBox);
  toastBox.className = `notice ${tone}`;
  toastBox.textContent = text;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => toastBox.replaceChildren(), TOAST_MILLISECONDS);
}

function closeMenus(except) {
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (!menu.contains(except)) menu.open = false;
  }
}

async function copy(input) {
  input.select?.();
  try {
    await navigator.clipboard.writeText(input.value ?? input.textContent);
    toast("Copied.", "good");
  } catch {
    toast("The browser would not copy it. Select it and press Ctrl+C.", "warn");
  }
}

document.addEventListener("click", ({ target }) => {
  closeMenus(target);
  const copier = target.closest("[data-copy]");
  if (copier) copy(document.getElementById(copier.dataset.copy));
  if (target.closest("[data-print]")) window.print();
});

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") {
    event.target.closest("details.menu")?.querySelector("summary").focus();
    closeMenus(null);
  }
});

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

document.addEventListener("toast", ({ detail }) => toast(detail.text, detail.tone));

document.addEventListener("htmx:sendError", () => {
  toast("The server cannot be reached. What you typed is still here.", "bad");
});

document.addEventListener("htmx:responseError", ({ detail }) => {
  const page = new DOMParser().parseFromString(detail.xhr.responseText, "text/html");
  const reason = page.getElementById("reason")?.textContent;
  toast(reason ?? `The server answered with error ${detail.xhr.status}.`, "bad");
});

// What is typed into a form with data-keep stays in this browser tab, until that form is sent.
// A form with a data-kept field has several pages, and is done with only by a data-forget control.
const keyOf = (form) => `typed:${document.body.dataset.user}:${form.dataset.keep}`;
const keptIn = (form) => JSON.parse(sessionStorage.getItem(keyOf(form)) ?? "{}");

document.addEventListener("input", ({ target: { form, name, value } }) => {
  if (form?.dataset.keep) sessionStorage.setItem(keyOf(form), JSON.stringify({ ...keptIn(form), [name]: value }));
});

document.addEventListener("submit", ({ target: form }) => {
  if (form.dataset.keep && !form.querySelector("[data-kept]")) sessionStorage.removeItem(keyOf(form));
});

document.addEventListener("click", ({ target }) => {
  const form = target.closest("[data-forget]")?.closest("form");
  if (form) sessionStorage.removeItem(keyOf(form));
});

// After htmx has begun to listen.
addEventListener("load", () => {
  for (const form of document.querySelectorAll("form[data-keep]")) {
    const kept = keptIn(form);
    if (!Object.keys(kept).length) continue;
    for (const field of form.elements) {
      if (Object.hasOwn(kept, field.name) && field.name !== "jump") field.value = kept[field.name];
    }
    const carrier = form.querySelector("[data-kept]");
    if (carrier) carrier.value = JSON.stringify({ ...JSON.parse(carrier.value), ...kept });
    form.querySelector("[hx-trigger^=input]")?.dispatchEvent(new Event("input"));
  }
});
