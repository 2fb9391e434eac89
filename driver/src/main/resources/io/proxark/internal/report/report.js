
// Draws the figures of Figure.java. Names come from users' files, so they only ever become text.
(function () {
  "use strict";
  const COLOURS = ["#2166ac", "#d9730d", "#1b7a43", "#c2402f", "#7b52ab", "#8c564b", "#d1499b",
    "#5d6877", "#99931a", "#1597a8"];
  const UP = [33, 102, 172], DOWN = [194, 64, 47], MISSING = [170, 176, 184];

  function add(parent, tag, text = "", className = "") {
    const element = parent.appendChild(document.createElement(tag));
    return Object.assign(element, { textContent: text, className });
  }

  function short(value) {
    if (value == null) return "";
    const plain = value === 0 || (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e6);
    return plain ? String(+value.toPrecision(6)) : (+value.toPrecision(4)).toExponential();
  }

  function bars(box, figure) {
    const grid = add(box, "div", "", "bars");
    const low = Math.min(0, ...figure.values), span = Math.max(0, ...figure.values) - low;
    figure.values.forEach((value, k) => {
      add(grid, "span", figure.labels[k]).title = figure.labels[k];
      const bar = add(add(grid, "span"), "i", "", value < 0 ? "negative" : "");
      bar.style.marginLeft = (100 * (Math.min(0, value) - low)) / span + "%";
      bar.style.width = (100 * Math.abs(value)) / span + "%";
      add(grid, "span", figure.texts[k]);
    });
  }

  function table(box, figure) {
    box.className = "wide";
    const body = add(add(box, "div", "", "scroll"), "table");
    figure.rows.forEach((cells, k) => {
      const row = add(body, "tr");
      for (const cell of cells) add(row, k === 0 ? "th" : "td", cell);
    });
  }

  function dots(box, figure) {
    const all = [...figure.curves.flatMap((curve) => curve.values), ...(figure.band || []).flat(),
      ...figure.marks.map((mark) => mark.x)].filter((value) => value != null);
    const low = Math.min(...all), span = Math.max(...all) - low || 1;
    const place = (value) => (100 * (value - low)) / span;
    const grid = add(box, "div", "", "bars dots");
    figure.labels.forEach((label, k) => {
      add(grid, "span", label).title = label;
      const line = add(grid, "span", "", "track");
      for (const mark of figure.marks) add(line, "u").style.left = place(mark.x) + "%";
      if (figure.band && figure.band[0][k] != null) {
        const [upper, lower] = figure.band.map((side) => place(side[k]));
        Object.assign(add(line, "s").style, { left: lower + "%", width: upper - lower + "%" });
      }
      figure.curves.forEach((curve, c) => {
        if (curve.values[k] != null) add(line, "b", "", "dot" + c).style.left = place(curve.values[k]) + "%";
      });
      add(grid, "span", figure.curves.map((curve) => short(curve.values[k])).join(" / "));
    });
    const legend = add(box, "div", "", "scale");
    figure.curves.forEach((curve, c) => {
      add(legend, "b", "", "dot" + c);
      add(legend, "span", curve.name);
    });
  }

  // Powers of ten, at most eight of them.
  function decades(chart, axis, low, high) {
    const first = Math.ceil(Math.log10(low) - 1e-9), last = Math.floor(Math.log10(high) + 1e-9);
    const step = Math.ceil((last - first + 1) / 8), ticks = [];
    for (let power = last; power >= first; power -= step) ticks.unshift(Number("1e" + power));
    return ticks.length > 0 ? ticks : [low, high];
  }

  function drawMarks(chart, marks) {
    const pen = chart.ctx, area = chart.bbox, unit = devicePixelRatio;
    pen.save();
    Object.assign(pen, { strokeStyle: "#5d6877", fillStyle: "#1c2430", lineWidth: unit });
    pen.font = 12 * unit + "px system-ui, sans-serif";
    pen.setLineDash([4 * unit, 4 * unit]);
    marks.forEach((mark, k) => {
      const x = chart.valToPos(mark.x, "x", true), onLeft = x > area.left + 0.7 * area.width;
      pen.beginPath();
      pen.moveTo(x, area.top);
      pen.lineTo(x, area.top + area.height);
      pen.stroke();
      pen.textAlign = onLeft ? "right" : "left";
      pen.fillText(mark.name, x + (onLeft ? -4 : 4) * unit, area.top + (10 + 16 * k) * unit);
    });
    pen.restore();
  }

  function lines(box, figure) {
    const logX = figure.log === "X", logY = figure.log === "Y", value = (chart, v) => short(v);
    const ascending = (values) => (logX ? [...values].reverse() : values);
    const data = [figure.x, ...figure.curves.map((curve) => curve.values)];
    const series = figure.curves.map((curve, k) => (
      { label: curve.name, stroke: COLOURS[k], width: 2, value, points: { show: figure.x.length < 30 } }));
    if (figure.band) {
      for (const [side, label] of ["upper", "lower"].entries()) {
        data.push(figure.band[side]);
        series.push({ label, stroke: "#2166ac40", width: 1, value, points: { show: false } });
      }
    }
    const axis = (log) => ({
      values: (chart, ticks) => ticks.map(short), grid: { stroke: "#eef0f4" }, ticks: { show: false },
      ...(log ? { splits: decades, filter: (chart, ticks) => ticks } : {}),
    });
    const whole = [1, 10, 100, 1e3, 1e4, 1e5, 1e6].flatMap((power) => [power, 2 * power, 5 * power]);
    const holder = add(box, "div"), size = () => ({ width: holder.clientWidth, height: 280 });
    const chart = new uPlot({
      ...size(),
      scales: {
        x: logX ? { time: false, distr: 3, dir: -1, range: (chart, low, high) => [low, high] }
          : { time: false, range: (chart, low, high) => (low < high ? [low, high] : [low - 1, high + 1]) },
        y: !logY ? {} : { distr: 3, range: (chart, low, high) => (low ? [low / 3, high * 3] : [0.1, 10]) },
      },
      axes: [{ ...axis(logX), label: figure.axis, size: 28, labelSize: 18, ...(logY ? { incrs: whole } : {}) },
        { ...axis(logY), size: 58 }],
      series: [{ label: figure.axis, value }, ...series],
      bands: figure.band ? [{ series: [2, 3], fill: "#2166ac22" }] : [],
      hooks: { draw: [(chart) => drawMarks(chart, figure.marks)] },
    }, data.map(ascending), holder);
    new ResizeObserver(() => requestAnimationFrame(() => chart.setSize(size()))).observe(holder);
  }

  function matrix(box, figure) {
    const canvas = Object.assign(add(box, "canvas", "", "matrix"), { width: figure.columns, height: figure.rows });
    const pixels = new ImageData(figure.columns, figure.rows);
    Int8Array.from(atob(figure.levels), (letter) => letter.charCodeAt(0)).forEach((level, k) => {
      const colour = level === -128 ? MISSING
        : (level < 0 ? DOWN : UP).map((full) => 255 + ((full - 255) * Math.abs(level)) / 127);
      pixels.data.set([...colour, 255], 4 * k);
    });
    canvas.getContext("2d").putImageData(pixels, 0, 0);
    const scale = add(box, "div", "", "scale");
    add(scale, "span", "−" + figure.scale);
    add(scale, "i");
    add(scale, "span", figure.scale);
  }

  function image(box, figure) {
    Object.assign(add(box, "img"), { src: "data:image/png;base64," + figure.png, alt: figure.title });
  }

  for (const figure of JSON.parse(document.getElementById("figures").textContent)) {
    const box = add(document.querySelector("main"), "section");
    add(box, "h2", figure.title);
    add(box, "p", figure.note);
    ({ bars, dots, lines, table, matrix, image })[figure.kind](box, figure);
  }

  // In a notebook the frame takes the page's height, where the notebook allows that.
  if (window.frameElement) {
    new ResizeObserver(() => {
      window.frameElement.style.height = document.body.offsetHeight + "px";
    }).observe(document.body);
  }
})();
