// Block diagrams work without this. It folds groups in place, and ticks the blocks that are clicked.

const tickOf = (block) => document.querySelector(`[name="picked"][value="${block.dataset.block}"]`);

function showTicks() {
  for (const block of document.querySelectorAll("[data-block]")) {
    block.classList.toggle("picked", Boolean(tickOf(block)?.checked));
  }
}

async function fold(link) {
  const address = link.getAttribute("href");
  const response = await fetch(address).catch(() => null);
  const page = response?.ok && new DOMParser().parseFromString(await response.text(), "text/html");
  const drawing = page && page.getElementById("drawing");
  if (!drawing) return location.assign(address);
  document.getElementById("drawing").replaceWith(drawing);
  history.replaceState(history.state, "", address);
  document.getElementById(link.id)?.focus();
  showTicks();
}

document.addEventListener("click", (event) => {
  const link = event.target.closest("[data-fold]");
  const block = event.target.closest("[data-block]");
  if (link) {
    event.preventDefault();
    fold(link);
  } else if (block) {
    tickOf(block)?.click();
  }
});

document.addEventListener("change", showTicks);
addEventListener("pageshow", showTicks);

// The form has many buttons. Enter in a field presses the one that belongs to that field.
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.matches("[data-tool] input")) {
    event.preventDefault();
    event.target.closest("[data-tool]").querySelector("button").click();
  }
});

document.querySelector("#building [aria-invalid], #building [role=alert]")?.focus();
