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
