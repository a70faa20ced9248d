// The editor's panel, and showing only the inputs that apply.

const panel = document.getElementById("panel");
let openerId = "";

// The same rule as DocumentForm.applying: an input that is hidden counts as blank.
function showWhatApplies(form) {
  const valueOf = (name) => {
    const input = form.elements[name];
    if (!input || input.closest("[data-when][hidden]")) return "";
    if (input.type === "checkbox") return input.checked ? "on" : "";
    return input.value.trim();
  };
  const holds = (when) =>
    Object.entries(when).every(([name, wanted]) => {
      const value = valueOf(name);
      return wanted.includes(value) || (wanted.includes("*") && value !== "");
    });
  for (const select of form.querySelectorAll("[data-choices-when]")) {
    const [conditions, options] = [JSON.parse(select.dataset.choicesWhen), [...select.options]];
    const chosen = select.selectedOptions[0];
    for (const option of options) {
      option.hidden = option.disabled = Object.hasOwn(conditions, option.value) && !holds(conditions[option.value]);
    }
    if (chosen?.hidden) options.find((option) => !option.hidden).selected = true;
  }
  for (const box of form.querySelectorAll("[data-when]")) box.hidden = !holds(JSON.parse(box.dataset.when));
}

function prepare(form) {
  showWhatApplies(form);
  const wanted = ["[role=alert]", "[aria-invalid]", "input:not([type=hidden])"];
  wanted.map((selector) => form.querySelector(selector)).find(Boolean).focus();
}

function holdsUnsavedWork() {
  return Boolean(panel?.open && panel.querySelector("form[data-dirty]"));
}

document.querySelectorAll("form.editor").forEach(prepare);

document.addEventListener("input", ({ target }) => {
  const form = target.closest("form.editor");
  if (!form) return;
  form.dataset.dirty = "";
  showWhatApplies(form);
});

// The choice stays in sight after its menu has closed.
document.addEventListener("change", ({ target }) => {
  const form = target.closest("#solve form");
  if (!form) return;
  const method = form.querySelector("[name=method]:checked + span")?.textContent ?? "";
  const seconds = form.elements.time_limit.value.trim();
  const choice = [method, seconds && `${seconds} s`].filter(Boolean).join(", ");
  document.getElementById("solve-choice").textContent = `(${choice})`;
});

document.addEventListener("htmx:afterSwap", ({ target, detail }) => {
  if (target !== panel) return;
  if (!panel.open) {
    openerId = detail.requestConfig.elt.id;
    panel.showModal();
  }
  prepare(panel.querySelector("form"));
});

document.addEventListener("edited", ({ detail }) => {
  const opener = panel.open && openerId ? document.getElementById(openerId) : null;
  panel.close();
  panel.replaceChildren();
  const touched = document.querySelector("#rows [role=alert], .touched a");
  touched?.scrollIntoView({ block: "nearest" });
  if (!document.activeElement.closest("#inputs")) (opener ?? touched)?.focus({ preventScroll: true });
  if (detail.news) {
    document.dispatchEvent(new CustomEvent("toast", { detail: { text: detail.news, tone: "good" } }));
  }
});

panel?.addEventListener("click", ({ target }) => {
  if (target.closest("[data-close]")) panel.close();
});

panel?.addEventListener("cancel", (event) => {
  if (holdsUnsavedWork() && !confirm("Discard what you typed?")) event.preventDefault();
});

window.addEventListener("beforeunload", (event) => {
  if (holdsUnsavedWork()) event.preventDefault();
});
