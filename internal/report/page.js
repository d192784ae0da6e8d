"use strict";

const dpi = 300;

function download(blob, name) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(blob);
  link.download = name;
  link.click();
}

function markup(svg) {
  return new XMLSerializer().serializeToString(svg);
}

const savers = {
  svg(figure, svg) {
    download(new Blob([markup(svg)], {type: "image/svg+xml"}), figure.dataset.name + ".svg");
  },

  async png(figure, svg) {
    const image = new Image();
    image.src = "data:image/svg+xml," + encodeURIComponent(markup(svg));
    await image.decode();
    const canvas = document.createElement("canvas");
    canvas.width = svg.viewBox.baseVal.width * dpi / 72;
    canvas.height = svg.viewBox.baseVal.height * dpi / 72;
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    canvas.toBlob(blob => download(blob, figure.dataset.name + ".png"));
  },

  pdf(figure, svg) {
    const {width, height} = svg.viewBox.baseVal;
    const paper = document.head.appendChild(document.createElement("style"));
    paper.textContent = `@page { size: ${width + 2}pt ${height + 2}pt; margin: 0 }`;
    document.body.className = "printing";
    figure.className = "chosen";
    addEventListener("afterprint", () => {
      document.body.className = figure.className = "";
      paper.remove();
    }, {once: true});
    print();
  },
};

for (const figure of document.querySelectorAll("figure")) {
  figure.querySelector(".save").hidden = false;
  for (const button of figure.querySelectorAll("button")) {
    button.addEventListener("click", () => savers[button.dataset.format](figure, figure.querySelector("svg")));
  }
}
