// Draws the figures of an HTML report.
(async () => {
  const { figures, config } = JSON.parse(document.getElementById("figures").textContent);
  const WIDTH = 800;
  const places = [...document.querySelectorAll("[data-figure]")];
  const figureOf = (place) => figures[place.dataset.figure];
  const solid = places.filter((place) => figureOf(place).layout.scene);
  const hasWebGl = Boolean(document.createElement("canvas").getContext("webgl"));

  for (const place of solid) place.append(hasWebGl ? "Drawing…" : "This browser cannot draw 3D figures.");
  const flat = places.filter((place) => !solid.includes(place));
  await Promise.all(
    flat.map((place) => {
      const { data, layout } = figureOf(place);
      return window.Plotly.newPlot(place, data, { ...layout, width: WIDTH }, { ...config, staticPlot: true });
    }),
  );

  // A 3D figure becomes an image, which always prints. They share one canvas, so they take turns.
  for (const place of hasWebGl ? solid : []) {
    const figure = figureOf(place);
    const image = Object.assign(new Image(WIDTH), { alt: "" });
    image.src = await window.Plotly.toImage(figure, { format: "png", width: WIDTH, height: figure.layout.height, scale: 2 });
    place.replaceChildren(image);
  }
  document.body.toggleAttribute("data-drawn", true);
})();
