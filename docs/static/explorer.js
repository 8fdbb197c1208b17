// Shows the pictures that the library drew when the site was built. There is no mathematics here.
for (const explorer of document.querySelectorAll(".explorer")) {
  const { axes, alt } = JSON.parse(explorer.dataset.explorer);
  const controls = [...explorer.querySelectorAll("input, select")];
  const picture = explorer.querySelector("img");
  const script = Object.assign(document.createElement("script"), { src: `${explorer.dataset.folder}frames.js` });
  let drawings;

  function show() {
    const indices = controls.map((control) => control.selectedIndex ?? Number(control.value));
    const settings = axes.map((axis, k) => `${axis.name} ${axis.labels[indices[k]]}`);
    controls.forEach((control, k) => {
      if (control.type !== "range") return;
      control.nextElementSibling.value = axes[k].labels[indices[k]];
      control.setAttribute("aria-valuetext", axes[k].labels[indices[k]]);
    });
    if (!drawings) return;
    const { opening, pieces, frames } = drawings;
    const [numbers, note, disabled] = frames[indices.join("-")];
    if (numbers) picture.src = `data:image/svg+xml,${encodeURIComponent(`${opening}${numbers.map((k) => pieces[k]).join("")}</svg>`)}`;
    picture.alt = `${alt} (${settings.join(", ")})`;
    controls.forEach((control, k) => (control.disabled = disabled[k]));
    explorer.classList.toggle("refused", !numbers);
    explorer.querySelector(".note").textContent = note;
  }

  async function unpack() {
    const packed = await fetch(`data:application/gzip;base64,${script.packed}`);
    drawings = await new Response(packed.body.pipeThrough(new DecompressionStream("gzip"))).json();
  }

  function apologise() {
    explorer.querySelector(".note").textContent = "The other pictures did not load.";
  }

  // All the frames are fetched once the explorer comes into view, so that no move waits for one.
  const watcher = new IntersectionObserver((entries) => {
    if (!entries.some((entry) => entry.isIntersecting)) return;
    watcher.disconnect();
    document.head.append(script);
  }, { rootMargin: "200px" });

  watcher.observe(explorer);
  script.addEventListener("load", () => unpack().then(show, apologise));
  script.addEventListener("error", apologise);
  explorer.addEventListener("input", show);
  window.addEventListener("pageshow", show); // A browser may restore the controls on going back.
}
