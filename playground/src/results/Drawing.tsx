import Panzoom, { type PanzoomObject } from "@panzoom/panzoom";
import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

const PIXELS_PER_KEY = 40;
/** A small machine fills its frame only up to this scale. */
const MAX_FITTED_SCALE = 1.25;
const PANS: Record<string, [number, number] | undefined> = {
  ArrowLeft: [1, 0],
  ArrowRight: [-1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

interface Props {
  /** Only what the engine has drawn. A student's own SVG is shown as a `Picture`. */
  svg: string;
  label: string;
  /** The class of the elements that have this `data-part`. */
  classOf?: (part: string) => string;
}

/** A drawing that pans by dragging or the arrow keys, and zooms by the wheel, pinching, + and −. */
export function Drawing({ svg, label, classOf }: Props): VNode {
  const canvas = useRef<HTMLDivElement>(null);
  const control = useRef<PanzoomObject | undefined>(undefined);

  useLayoutEffect(() => {
    if (!canvas.current) return undefined;
    const image = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
    const size = (side: string): number => Number(image.getAttribute(side));
    image.style.maxWidth = `${String(MAX_FITTED_SCALE * size("width"))}px`;
    image.style.maxHeight = `${String(MAX_FITTED_SCALE * size("height"))}px`;
    canvas.current.replaceChildren(image);
    const maxScale = Math.max(4, size("width") / 100, size("height") / 60);
    const own = Panzoom(canvas.current, { canvas: true, minScale: 0.5, maxScale });
    control.current = own;
    return (): void => own.destroy();
  }, [svg]);

  useLayoutEffect(() => {
    for (const element of canvas.current?.querySelectorAll<SVGElement>("[data-part]") ?? []) {
      element.setAttribute("class", classOf?.(element.dataset.part ?? "") ?? "");
    }
  });

  const onKeyDown = (event: KeyboardEvent): void => {
    const [own, pan] = [control.current, PANS[event.key]];
    if (!own || event.ctrlKey || event.metaKey || event.altKey) return;
    const step = PIXELS_PER_KEY / own.getScale();
    if (pan) own.pan(pan[0] * step, pan[1] * step, { relative: true });
    else if (event.key === "+" || event.key === "=") own.zoomIn();
    else if (event.key === "-") own.zoomOut();
    else if (event.key === "0") own.reset();
    else return;
    event.preventDefault();
  };

  return (
    <figure class="drawing">
      <div
        class="frame"
        role="img"
        aria-label={`${label}. The arrow keys pan, + and − zoom, and 0 fits it`}
        tabIndex={0}
        onKeyDown={onKeyDown}
        onWheel={(event) => control.current?.zoomWithWheel(event)}
      >
        <div class="canvas" ref={canvas} />
      </div>
      <figcaption>
        <span>{label}</span>
        <button tabIndex={-1} aria-label="Zoom in" onClick={() => control.current?.zoomIn()}>
          +
        </button>
        <button tabIndex={-1} aria-label="Zoom out" onClick={() => control.current?.zoomOut()}>
          −
        </button>
        <button tabIndex={-1} onClick={() => control.current?.reset()}>
          Fit
        </button>
      </figcaption>
    </figure>
  );
}

/** Any SVG, as an image: that runs no script and loads nothing. */
export function Picture({ svg, label }: { svg: string; label: string }): VNode {
  const source = `data:image/svg+xml,${encodeURIComponent(svg.toWellFormed())}`;
  return <img class="picture" src={source} alt={label} />;
}
