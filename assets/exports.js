// Downloads (components/web/downloads.py). Figures are drawn here, where Plotly runs.
((pf) => {
  const WIDTH = 860; // of a figure as laid out; printed 6.5 inches wide, its type is then about 7 points
  const MARGIN = 24;
  const FONTS = { title: "600 20px Georgia, serif", text: "14px system-ui, sans-serif", note: "10px system-ui, sans-serif" };

  async function post(what, fields) {
    const form = new FormData();
    form.append("address", pf.address());
    for (const [name, value] of fields) form.append(name, value);
    const response = await fetch(`${pf.casePath()}/exports/${what}`, { method: "POST", body: form });
    if (response.ok) return response;
    const { error } = await response.json().catch(() => ({}));
    throw new Error(error || "The download failed. Reload the page and try again.");
  }

  function save(blob, name) {
    const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  }

  async function download(what, fields) {
    const response = await post(what, fields);
    save(await response.blob(), response.headers.get("Content-Disposition").match(/filename="?([^";]+)/)[1]);
  }

  async function whileBusy(button, work) {
    if (button.ariaBusy) return;
    button.ariaBusy = "true";
    pf.tell("Preparing the download…", false, true);
    try {
      await work();
      pf.tell("");
    } catch (error) {
      pf.tell(error.message, true);
    }
    button.ariaBusy = null;
  }

  async function drawn(figure, scale) {
    const plotly = await pf.plotly();
    if (figure.layout.scene && !document.createElement("canvas").getContext("webgl")) {
      throw new Error("This browser cannot draw 3D figures. Leave the Surface section out, or use another browser.");
    }
    const image = new Image();
    image.src = await plotly.toImage(figure, { format: "png", width: WIDTH, height: figure.layout.height, scale });
    await image.decode();
    return image;
  }

  function wrapped(pen, text, font) {
    pen.font = font;
    const lines = [""];
    for (const word of text.split(" ")) {
      const longer = `${lines.at(-1)} ${word}`.trimStart();
      if (lines.at(-1) && pen.measureText(longer).width > WIDTH) lines.push(word);
      else lines[lines.length - 1] = longer;
    }
    return lines.map((line) => ({ line, font, height: 1.45 * Number(font.match(/(\d+)px/)[1]) }));
  }

  // The figure between its title and its stamp.
  function framed(image, scale, above = () => [], below = () => []) {
    const canvas = document.createElement("canvas");
    const pen = canvas.getContext("2d");
    const rows = [...above(pen), { image, height: image.height / scale }, ...below(pen)];
    const margin = rows.length > 1 ? MARGIN : 0;
    canvas.width = scale * (WIDTH + 2 * margin);
    canvas.height = scale * (2 * margin + rows.reduce((sum, row) => sum + row.height, 0));
    pen.fillStyle = "white";
    pen.fillRect(0, 0, canvas.width, canvas.height);
    pen.scale(scale, scale);
    Object.assign(pen, { fillStyle: "#1c2530", textBaseline: "top" });
    let top = margin;
    for (const row of rows) {
      if (row.image) pen.drawImage(image, margin, top, WIDTH, row.height);
      else Object.assign(pen, { font: row.font }).fillText(row.line, margin, top, WIDTH);
      top += row.height;
    }
    return new Promise((resolve) => canvas.toBlob(resolve, "image/png"));
  }

  async function downloadFigure(exhibit, fields) {
    const scale = 3;
    const { figure, title, description, notes, name } = await (await post("exhibit", fields)).json();
    const camera = pf.cameraIn(exhibit);
    if (camera && figure.layout.scene) figure.layout.scene.camera = camera;
    const above = (pen) => [...wrapped(pen, title, FONTS.title), ...wrapped(pen, description, FONTS.text)];
    const below = (pen) => ["", ...notes].flatMap((note) => wrapped(pen, note, FONTS.note));
    save(await framed(await drawn(figure, scale), scale, above, below), name);
  }

  async function downloadWord(fields) {
    const scale = 2.3; // 300 dots an inch
    const figures = Object.entries(await (await post("figures", fields)).json());
    const images = [];
    for (const [name, figure] of figures) {
      pf.tell(`Drawing figure ${images.length + 1} of ${figures.length}…`, false, true);
      images.push([name, await framed(await drawn(figure, scale), scale)]);
    }
    await download("report", [...fields, ...images]);
  }

  pf.onClick("[data-export]", (button) => {
    const exhibit = button.closest("[data-exhibit]");
    const fields = Object.entries({ key: exhibit.dataset.exhibit, format: button.dataset.export });
    whileBusy(button, () => (button.dataset.export === "png" ? downloadFigure(exhibit, fields) : download("exhibit", fields)));
  });

  pf.onClick("[data-report]", (button) => {
    const kind = button.dataset.report;
    const checked = (id, field) => pf.chosenIn(`#${id}`).map((value) => [field, value]);
    const fields = [
      ["format", kind],
      ...checked("report-scenario", "scenario"),
      ...checked("report-pages", "page"),
      ...checked("report-employees", "employees"),
    ];
    whileBusy(button, () => (kind === "word" ? downloadWord(fields) : download(kind === "html" ? "report" : kind, fields)));
  });
})(window.primafacie);
