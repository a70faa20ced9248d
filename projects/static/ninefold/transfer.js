// Refuses an oversized file before it is sent. The server checks again.

document.addEventListener("change", ({ target }) => {
  if (!target.dataset.mostBytes) return;
  const tooLarge = target.files[0]?.size > Number(target.dataset.mostBytes);
  target.setCustomValidity(tooLarge ? "The file is larger than the limit of 20 MB a file." : "");
  target.reportValidity();
});
