/** Writes `dist/index.html`: one file with the code, the style, the lessons and the engine. */

import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { brotliCompressSync, constants, gzipSync } from "node:zlib";
import { type Plugin, build } from "esbuild";
import { readCourse } from "./course.ts";

async function bundle(entry: string, plugins: Plugin[] = []): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    write: false,
    charset: "utf8",
    plugins,
  });
  return outputFiles[0]?.text ?? "";
}

/** The module `built`, which `src/built.d.ts` declares. */
function built(values: object): Plugin {
  return {
    name: "built",
    setup(build): void {
      const contents = JSON.stringify(values);
      build.onResolve({ filter: /^built$/ }, ({ path }) => ({ path, namespace: "built" }));
      build.onLoad({ filter: /^/, namespace: "built" }, () => ({ contents, loader: "json" }));
    },
  };
}

const workerSource = await bundle("src/engine/worker.ts");
const script = await bundle("src/main.tsx", [built({ workerSource, course: readCourse() })]);
// The algorithms are there once for each semiring, and only a wide window finds those repeats.
const engine = brotliCompressSync(readFileSync("generated/engine_bg.wasm"), {
  params: { [constants.BROTLI_PARAM_LGWIN]: constants.BROTLI_MAX_WINDOW_BITS },
});

// No script runs but this one, and nothing reaches the network.
const policy = [
  "default-src 'none'",
  `script-src 'sha256-${createHash("sha256").update(script).digest("base64")}' 'wasm-unsafe-eval'`,
  "worker-src blob:",
  "style-src 'unsafe-inline'",
  "img-src data:",
  "base-uri 'none'",
  "form-action 'none'",
];

const page = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy.join("; ")}">
<title>wmta playground</title>
<link rel="icon" href="data:,">
<style>${await bundle("src/style.css")}</style>
<p id="loading">The playground is loading. It needs JavaScript and WebAssembly.</p>
<script id="engine" type="text/plain">${engine.toString("base64")}</script>
<script>${script}</script>
</html>
`;

mkdirSync("dist", { recursive: true });
writeFileSync("dist/index.html", page);
const megabytes = (bytes: Uint8Array): string => `${(bytes.length / 1e6).toFixed(2)} MB`;
console.log(
  `dist/index.html has ${megabytes(Buffer.from(page))}, and under gzip ${megabytes(gzipSync(page))}, of which the engine is ${megabytes(engine)}`,
);
