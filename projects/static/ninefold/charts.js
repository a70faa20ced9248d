// Draws every element with data-chart, from the plain data that web/decisions/charts.py makes.

const PALETTE = [
  "var(--accent)",
  "light-dark(#c2570c, #ffb070)",
  "light-dark(#0f7b6c, #5fd4c0)",
  "light-dark(#8a3ab9, #d7a6f5)",
  "light-dark(#b02a5b, #ff9bbd)",
  "var(--muted)",
];
const SYMBOLS = ["circle", "square", "diamond", "triangle-up", "cross", "x"];
const PRINTED_WIDTH = 680;
const LONGEST_LABEL = 28;
// No toolbar: one of its buttons would send the chart to Plotly's cloud.
const CONFIG = { displayModeBar: false, showTips: false, displayNotifier: false, typesetMath: false };

// Plotly reads tags and entities in any label.
const asText = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

function label(text, longest = LONGEST_LABEL) {
  const letters = [...text];
  return asText(letters.length > longest ? `${letters.slice(0, longest - 1).join("")}…` : text);
}

// Plotly cannot read custom properties, so the browser resolves them.
function themeOf(element) {
  const resolve = (colour) => {
    element.style.color = colour;
    return getComputedStyle(element).color;
  };
  const theme = { series: PALETTE.map(resolve), font: getComputedStyle(element).fontFamily };
  for (const name of ["text", "muted", "line", "line-strong", "surface"]) theme[name] = resolve(`var(--${name})`);
  element.style.color = "";
  return theme;
}

function axisOf(axis, theme) {
  return {
    type: axis.log ? "log" : "linear",
    title: { text: label(axis.title ?? "", 44), standoff: 8 },
    tickformat: axis.format ?? (axis.log ? ".4~g" : ",.10~g"),
    rangemode: axis.from_zero ? "tozero" : "normal",
    gridcolor: theme.line,
    zerolinecolor: theme["line-strong"],
    automargin: true,
    ticklabelstandoff: 4,
  };
}

function traceOf(series, colour) {
  return {
    name: label(series.name),
    hoverinfo: "text",
    hovertext: series.notes.map((lines) => lines.map((line) => label(line, 60)).join("<br>")),
    visible: series.hidden ? "legendonly" : true,
    marker: { color: colour },
  };
}

function bars(chart, theme, width) {
  // Rows go by position, since two names may be the same once they are cut short.
  const rows = chart.categories.map((_, row) => row);
  const traces = chart.series.map((series, at) => ({
    ...traceOf(series, theme.series[at % PALETTE.length]),
    type: "bar",
    orientation: "h",
    x: series.values,
    y: rows,
  }));
  const ticktext = chart.categories.map((name) => label(name, width < 500 ? 14 : LONGEST_LABEL));
  const yaxis = { tickvals: rows, ticktext, range: [rows.length - 0.5, -0.5], automargin: true, ticklabelstandoff: 6 };
  Object.assign(yaxis, { showgrid: false, zeroline: false, fixedrange: true });
  const shown = chart.series.filter((series) => !series.hidden).length;
  const height = 100 + rows.length * (10 + 9 * shown);
  return { traces, layout: { yaxis, height, bargap: 0.3, dragmode: false } };
}

function points(chart, theme) {
  // A log axis has no place for a design that never fails: it points down from below the rest.
  const positive = chart.series.flatMap((series) => series.y).filter((y) => y > 0);
  const floor = Math.min(1, ...positive) / 10;
  const offScale = (y) => chart.y.log && y === 0;
  const traces = chart.series.map((series, at) => {
    const color = theme.series[at % PALETTE.length];
    const symbol = { ring: "circle-open", symbol: SYMBOLS[at % SYMBOLS.length] }[series.style] ?? "circle";
    return {
      ...traceOf(series, color),
      type: "scatter",
      mode: { line: "lines", steps: "lines+markers", joined: "lines+markers" }[series.style] ?? "markers",
      x: series.x,
      y: series.y.map((y) => (offScale(y) ? floor : y)),
      line: { color, width: series.style === "line" ? 2.5 : 1.5, shape: series.style === "steps" ? "hv" : "linear" },
      marker: {
        color,
        opacity: 1,
        size: { ring: 17, symbol: 12 }[series.style] ?? (series.x.length > 150 ? 5 : 7),
        symbol: series.y.map((y) => (offScale(y) ? "triangle-down" : symbol)),
        line: { width: series.style === "ring" ? 2.5 : 0, color },
      },
      // The ring must not hide the point that it is drawn around.
      ...(series.style === "ring" && { hoverinfo: "skip" }),
    };
  });
  const shapes = (chart.marks ?? []).map((mark) => markOf(mark, theme));
  const yaxis = axisOf(chart.y, theme);
  // Left to itself, Plotly labels every digit of a decade or two, and the labels collide.
  const decades = Math.log10(Math.max(...positive) / Math.min(...positive));
  if (chart.y.log && decades > 0.7 && decades < 2.5) yaxis.nticks = Math.max(3, Math.floor(decades * 3));
  return { traces, layout: { yaxis, shapes } };
}

function markOf({ axis, at, label: text }, theme) {
  const across = axis === "x" ? "y" : "x";
  return {
    type: "line",
    [`${axis}0`]: at,
    [`${axis}1`]: at,
    [`${across}ref`]: "paper",
    [`${across}0`]: 0,
    [`${across}1`]: 1,
    line: { color: theme.text, width: 1, dash: "dash" },
    label: {
      text: label(text),
      font: { color: theme.text },
      textposition: "end",
      textangle: 0,
      xanchor: "right",
      yanchor: axis === "x" ? "top" : "bottom",
    },
  };
}

function draw(element, chart, width = element.clientWidth) {
  const theme = themeOf(element);
  const { traces, layout } = (chart.type === "bars" ? bars : points)(chart, theme, width);
  const xaxis = axisOf(chart.x, theme);
  if (chart.x.log) xaxis.nticks = width < 500 ? 4 : 6;
  if (chart.x.whole) {
    const { x } = chart.series[0];
    xaxis.dtick = Math.ceil((x.at(-1) - x[0]) / 8) || 1;
  }
  if (layout.height) element.style.height = `${layout.height}px`;
  const frame = {
    width,
    height: element.clientHeight,
    xaxis,
    margin: { t: 12, r: 16, b: 8, l: 8 },
    font: { family: theme.font, size: 12, color: theme.muted },
    paper_bgcolor: "rgba(0, 0, 0, 0)",
    plot_bgcolor: "rgba(0, 0, 0, 0)",
    showlegend: chart.legend ?? traces.length > 1,
    legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom", font: { color: theme.text } },
    hovermode: "closest",
    // On a touch screen a drag must scroll the page.
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
    hoverlabel: { align: "left", bgcolor: theme.surface, bordercolor: theme["line-strong"], font: { family: theme.font, color: theme.text } },
    uirevision: "kept",
  };
  return Plotly.react(element, traces, { ...frame, ...layout }, CONFIG);
}

async function show(element) {
  const chart = JSON.parse(document.getElementById(element.dataset.chart).textContent);
  await draw(element, chart);
  const linkOf = ({ points: [point] }) => chart.series[point.curveNumber].links?.[point.pointIndex];
  element.on("plotly_click", (event) => linkOf(event) && location.assign(linkOf(event)));
  element.on("plotly_hover", (event) => element.classList.toggle("on-link", Boolean(linkOf(event))));
  element.on("plotly_unhover", () => element.classList.remove("on-link"));

  const redraw = () => matchMedia("screen").matches && draw(element, chart);
  new ResizeObserver(() => element.clientWidth !== element.layout.width && redraw()).observe(element);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw);
  addEventListener("beforeprint", () => {
    element.style.colorScheme = "light";
    draw(element, chart, PRINTED_WIDTH);
  });
  addEventListener("afterprint", () => {
    element.style.colorScheme = "";
    draw(element, chart);
  });
  element.dataset.drawn = "";
}

// Plotly is several megabytes, so only a page with a chart asks for it.
const charts = document.querySelectorAll("[data-chart]");
if (charts.length) {
  const script = document.createElement("script");
  script.src = document.querySelector("[data-plotly]").dataset.plotly;
  script.addEventListener("load", () => charts.forEach(show));
  document.head.append(script);
}

// A long table of a chart's points opens at the one that the page is about.
for (const row of document.querySelectorAll(".table-wrap.tall tr.marked")) {
  const frame = row.closest(".table-wrap");
  frame.scrollTop = row.offsetTop - frame.clientHeight / 2;
}
