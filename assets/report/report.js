// Draws the figures of an HTML report. A 3D figure then becomes an image, which always prints.
(() => {
  const { figures, config } = JSON.parse(document.getElementById("figures").textContent);
  const hasWebGl = Boolean(document.createElement("canvas").getContext("webgl"));
  const WIDTH = 800;

  async function draw(place) {
    const { data, layout } = figures[place.dataset.figure];
    if (layout.scene && !hasWebGl) return place.replaceChildren("This browser cannot draw 3D figures.");
    await Plotly.newPlot(place, data, { ...layout, width: WIDTH }, { ...config, staticPlot: true });
    if (!place.querySelector("canvas")) return;
    const image = new Image(WIDTH);
    image.alt = "";
    image.src = await Plotly.toImage(place, { format: "png", scale: 2 });
    Plotly.purge(place);
    place.replaceChildren(image);
  }

  Promise.all([...document.querySelectorAll("[data-figure]")].map(draw)).then(() =>
    document.body.toggleAttribute("data-drawn", true),
  );
})();
