"use strict";

const charts = [...document.querySelectorAll(".chart")];
// Widths, in pixels.
const LETTER = 7;
const NUMBER = 70;
const NARROW = 450;

// The policy lets this script run because it names its hash.
async function unpackPlotly() {
  const text = atob(document.getElementById("plotly").textContent);
  const packed = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) packed[i] = text.charCodeAt(i);
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  const script = document.createElement("script");
  script.textContent = await new Response(stream).text();
  document.head.append(script);
}

// Label only as many periods, hours or numbers as fit side by side.
function thinLabels(axis, width) {
  const labels = axis.categoryarray ?? axis.ticktext;
  if (!labels) {
    axis.nticks = Math.max(2, Math.floor(width / NUMBER));
    return;
  }
  const each = LETTER * Math.max(...labels.map((label) => label.length)) + 16;
  const least = Math.ceil(labels.length / Math.max(1, Math.floor(width / each)));
  const step = [1, 2, 3, 4, 6, 12, 24].find((round) => round >= least) ?? least;
  if (axis.categoryarray) Object.assign(axis, { tickmode: "linear", tick0: 0, dtick: step });
  else axis.ticktext = labels.map((label, i) => (i % step ? "" : label));
}

function draw(chart) {
  const width = chart.clientWidth;
  if (width === chart.drawnAt) return;
  chart.drawnAt = width;
  const { data, layout } = JSON.parse(chart.nextElementSibling.textContent);
  const rows = layout.yaxis?.ticktext ?? [];
  const margin = Math.max(70, ...rows.map((row) => LETTER * Math.min(row.length, 28)));
  if (layout.xaxis) thinLabels(layout.xaxis, width - margin);
  if (width < NARROW) layout.font.size = 10;
  Object.assign(layout, { width, separators: document.documentElement.dataset.separators });
  return Plotly.react(chart, data, layout, { displayModeBar: false, showTips: false });
}

const drawAll = () => Promise.all(charts.map(draw));

// A browser does not run scripts while it lays out pages, so take the paper's width first.
function printing(on) {
  document.body.classList.toggle("paper", on);
  drawAll();
}

async function start() {
  const notice = document.getElementById("no-charts");
  notice.hidden = true;
  if (!charts.length) return;
  // An open frame holds back the load event, so that whatever prints on load gets the charts.
  const hold = document.body.appendChild(document.createElement("iframe"));
  hold.hidden = true;
  hold.contentDocument?.open();
  try {
    await unpackPlotly();
    await drawAll();
    let timer;
    addEventListener("resize", () => {
      clearTimeout(timer);
      timer = setTimeout(drawAll, 150);
    });
    addEventListener("beforeprint", () => printing(true));
    addEventListener("afterprint", () => printing(false));
  } catch (error) {
    notice.hidden = false;
    throw error;
  } finally {
    hold.contentDocument?.close();
    hold.remove();
  }
}

start();
