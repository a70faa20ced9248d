// Offers the examples of the measure that is chosen.

const measures = document.getElementById("new-measure");

function showExamples() {
  const { form } = measures;
  for (const label of form.querySelectorAll("[data-measure]")) {
    label.hidden = label.dataset.measure !== form.elements.measure.value;
    if (label.hidden && label.control.checked) form.elements.example[0].checked = true;
  }
}

measures.addEventListener("change", showExamples);
window.addEventListener("pageshow", showExamples);
