// The view is its address. Controls change the address, and the page follows it (live.js).
((pf) => {
  const DRAFT = "flow."; // an unconfirmed reading may quote the records, so it stays out of URLs
  let address = new URL(location.href);
  let shownValues = new Map(); // what each control held when last seen, to tell a change from a redraw

  pf.address = () => address.pathname + address.search;
  pf.casePath = () => address.pathname.match(/.*\/cases\/[^/]+/)?.[0];

  pf.boot = () => [pf.address(), true];

  pf.opened = (page) => {
    document.title = `${page.title} · Prima Facie`;
    if (page.address) setAddress(new URL(page.address, location.href));
    pf.showCarriedNotice();
    if (page.live) pf.startLive(page.controls);
    document.dispatchEvent(new CustomEvent("primafacie:opened", { detail: page }));
  };

  // Changes are {"section.setting": value}. Null is the default, and {"*": null} drops every change.
  pf.change = (changes) => {
    const next = new URL(address);
    if ("*" in changes) {
      for (const name of [...next.searchParams.keys()]) if (name.includes(".")) next.searchParams.delete(name);
    }
    for (const [name, value] of Object.entries(changes)) {
      if (name !== "*") next.searchParams.set(name, encoded(value));
    }
    pf.show(next);
  };

  // Shows other settings of the same page, without loading it again.
  pf.show = (url) => {
    const next = new URL(url, location.href);
    if (String(next.searchParams) === String(address.searchParams)) return;
    setAddress(next);
    pf.refresh();
    document.dispatchEvent(new CustomEvent("primafacie:changed"));
  };

  let publishing = null;

  function setAddress(next) {
    address = next;
    // Browsers refuse more than a few changes of the address bar a second.
    publishing ??= setTimeout(publishAddress, 120);
    pf.addressMoved();
  }

  function publishAddress() {
    publishing = null;
    const shown = new URL(address);
    for (const name of [...shown.searchParams.keys()]) if (name.startsWith(DRAFT)) shown.searchParams.delete(name);
    history.replaceState(null, "", shown.pathname + shown.search + location.hash);
    for (const link of document.querySelectorAll("a[data-keeps-view]")) link.search = shown.search;
  }

  pf.addressMoved = () => pf.store("address", pf.address());

  // The form that components/address.py reads: JSON, or bare text that cannot be taken for JSON.
  function encoded(value) {
    if (typeof value !== "string") return JSON.stringify(value ?? null);
    try {
      JSON.parse(value);
      return JSON.stringify(value);
    } catch {
      return value;
    }
  }

  const keyOf = (id) => `${id.setting} ${id.kind}`;
  const comparable = (value) => JSON.stringify(typeof value === "number" ? String(value) : (value ?? ""));

  pf.noteControls = (tree) => {
    shownValues = new Map();
    (function visit(node) {
      if (Array.isArray(node)) return node.forEach(visit);
      if (node?.props?.id?.setting) shownValues.set(keyOf(node.props.id), comparable(node.props.value));
      if (node?.props) visit(node.props.children);
    })(tree);
  };

  const asNumber = (value) => (value === null || value === undefined || value === "" ? null : Number(value));
  const SETTING_FROM = {
    slider: (value) => Number(Number(value).toPrecision(10)),
    log: (value) => Number((10 ** value).toPrecision(3)),
    number: asNumber,
    text: (value) => value || null,
    date: (value) => value || null,
    choice: (value) => value ?? null,
    toggle: (value) => value.length > 0,
  };

  pf.controlMoved = () => {
    const changes = {};
    for (const { id, value } of window.dash_clientside.callback_context.inputs_list[0]) {
      if (!shownValues.has(keyOf(id)) || shownValues.get(keyOf(id)) === comparable(value)) continue;
      shownValues.set(keyOf(id), comparable(value));
      changes[id.setting] = SETTING_FROM[id.kind](value);
      if (id.kind === "slider" || id.kind === "log") showBesideSlider(id.setting, changes[id.setting]);
    }
    pf.change(changes);
  };

  // Dash reports a box on Enter or on leaving it, but a date picked from the calendar should act at once.
  let picking;
  document.addEventListener("change", ({ target }) => {
    const setting = target.type === "date" && target.closest("[data-setting]")?.dataset.setting;
    if (!setting) return;
    clearTimeout(picking);
    const isWholeDate = target.value >= "1000"; // a year that is still being typed starts with zeros
    if (isWholeDate) picking = setTimeout(() => pf.change({ [setting]: target.value }), 600);
  });

  function showBesideSlider(setting, value) {
    const box = { setting, kind: "number" };
    shownValues.set(keyOf(box), comparable(value));
    window.dash_clientside.set_props(box, { value });
  }

  pf.onClick("[data-changes]", (element) => pf.change(JSON.parse(element.dataset.changes)));
})(window.primafacie);
