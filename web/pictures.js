// Images side by side: before and after.
import { element } from "./dom.js";
import { paint } from "./images.js";

const LARGE = 400; // pixels; a narrower image is enlarged, and keeps its pixels sharp

/** `pictures` maps captions to images. */
export function showPictures(stage, pictures) {
  const figures = Object.entries(pictures).map(([caption, image]) => {
    const className = image.shape[1] > LARGE ? "large" : "";
    const canvas = paint(element("canvas", { className, role: "img", ariaLabel: caption }), image);
    return element("figure", {}, element("figcaption", { className: "hint" }, caption), canvas);
  });
  stage
    .panel({ title: "The image", order: 0, wide: true })
    .replaceChildren(element("div", { className: "pictures" }, ...figures));
}
