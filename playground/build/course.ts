/** The lessons and some pages of the manual, from the Markdown that the manual has. */

import { existsSync, readFileSync, readdirSync } from "node:fs";
import { posix } from "node:path";
import MarkdownIt from "markdown-it";

export interface Course {
  /** The page that goes with a project which is no lesson. */
  guide: string;
  /** A lesson has the name of its project. */
  pages: Record<string, { title: string; html: string }>;
  /** The files that each project begins with. */
  projects: Record<string, Record<string, string>>;
  /** The answer for each file of an exercise. */
  answers: Record<string, string>;
}

const LESSONS = "../docs/lessons";
const GUIDE = "playground";
const REFERENCE = [
  GUIDE,
  "expressions",
  "lexc",
  "two-level",
  "grammars",
  "join",
  "commands",
  "formats",
];
const OWN_WORK = ["mended.foma", "english.lexc", "english.twol"];

function read(path: string): string {
  return readFileSync(path, "utf8").replaceAll("\r\n", "\n");
}

const lessons = readdirSync(LESSONS)
  .flatMap((name) => /^(\d+-.*)\.md$/u.exec(name)?.[1] ?? [])
  .sort((a, b) => parseInt(a) - parseInt(b));

/** The lessons' files that a text names, and those that these read. */
function filesOf(text: string, found: Record<string, string> = {}): Record<string, string> {
  for (const [name] of text.matchAll(/(?<![\w/-])(exercises\/)?[\w-]+\.(txt|foma|lexc|twol)\b/gu)) {
    if (name in found || !existsSync(`${LESSONS}/${name}`)) continue;
    filesOf((found[name] = read(`${LESSONS}/${name}`)), found);
  }
  return found;
}

/** Each command gets a button that runs it. */
function consoleBlock(block: string, escape: (text: string) => string): string {
  const commands = block.split(/^\$ /mu).slice(1);
  const parts = commands.map((whole) => {
    const [line = "", ...output] = whole.split("\n");
    const button = / --(explain|draw)\b/u.test(line)
      ? `<button data-command="${escape(line)}" data-steps>Step through</button>`
      : `<button data-command="${escape(line)}">Run</button>`;
    const printed = output.join("") === "" ? "" : `<pre>${escape(output.join("\n"))}</pre>`;
    return `<div class="bar"><pre class="command">${escape(line)}</pre>${button}</div>${printed}`;
  });
  return `<div class="ran">${parts.join("")}</div>`;
}

/** The attributes of a link within the page. One that leads out of it gets none, and is plain text. */
function linkAttributes(address: string, page: string, folder: string): string {
  const [path = "", heading = ""] = address.split("#");
  const name = path === "" ? page : posix.basename(path, ".md");
  if (path.startsWith("exercises/")) return `href="#" data-file="${path}"`;
  if (lessons.includes(name)) return `href="#${name}"`;
  const isReference =
    REFERENCE.includes(name) && (!path || posix.join(folder, path) === `../docs/${name}.md`);
  return isReference
    ? `href="#" data-page="${name}" data-heading="${heading}"`
    : 'style="color: inherit"';
}

function render(page: string, folder: string): { title: string; html: string } {
  const markdown = new MarkdownIt({ html: true });
  const { rules } = markdown.renderer;
  const escape = (text: string): string => markdown.utils.escapeHtml(text);
  rules.fence = (tokens, at): string => {
    const { info = "", content = "" } = tokens[at] ?? {};
    return info === "console" ? consoleBlock(content, escape) : `<pre>${escape(content)}</pre>`;
  };
  rules.link_open = (tokens, at): string =>
    `<a ${linkAttributes(String(tokens[at]?.attrGet("href")), page, folder)}>`;
  rules.heading_open = (tokens, at): string => {
    const words = tokens[at + 1]?.content.toLowerCase() ?? "";
    return `<${tokens[at]?.tag ?? ""} data-name="${words.replace(/[^\w -]/gu, "").replaceAll(" ", "-")}">`;
  };
  rules.image = (tokens, at): string => {
    const path = String(tokens[at]?.attrGet("src"));
    if (!path.endsWith(".svg")) return "";
    const source = `data:image/svg+xml,${encodeURIComponent(read(`${folder}/${path}`))}`;
    return `<img src="${source}" alt="${escape(tokens[at]?.content ?? "")}">`;
  };
  const text = read(`${folder}/${page}.md`);
  return { title: text.slice("# ".length, text.indexOf("\n")), html: markdown.render(text) };
}

export function readCourse(): Course {
  const course: Course = {
    guide: GUIDE,
    pages: Object.fromEntries(REFERENCE.map((page) => [page, render(page, "../docs")])),
    projects: { work: filesOf(OWN_WORK.join(" ")) },
    answers: {},
  };
  for (const lesson of lessons) {
    course.pages[lesson] = render(lesson, LESSONS);
    course.projects[lesson] = filesOf(read(`${LESSONS}/${lesson}.md`));
  }
  for (const name of readdirSync(`${LESSONS}/answers`)) {
    course.answers[`exercises/${name}`] = read(`${LESSONS}/answers/${name}`);
  }
  return course;
}
