// A TypeDoc plugin that lists exports by purpose, and the manual's pages as the README does. Warnings fail the build.
import { Comment, Converter, ReflectionGroup } from "typedoc";
import { groups } from "./groups.js";

function groupOf(owner, title, children) {
  return Object.assign(new ReflectionGroup(title, owner), { children });
}

function groupExports(module, warn) {
  const left = new Map(module.children.map((child) => [child.name, child]));
  const take = (name) => {
    const child = left.get(name);
    if (!left.delete(name)) warn(`groups.js lists ${name} twice, or ${module.name} does not export it`);
    return child ?? [];
  };
  module.groups = Object.entries(groups[module.name] ?? {}).map(([title, names]) =>
    groupOf(module, title, names.split(/\s+/).flatMap(take)),
  );
  for (const name of left.keys())
    warn(`${name} of ${module.name} is in no group of packages/tooling/reference/groups.js`);
  if (!module.comment?.getTag("@example")) warn(`the comment that opens ${module.name} has no @example`);
}

function groupPages(project, warn) {
  const linked = new Set(
    project.readme.map(({ target }) => target && project.files.resolve(target, project)).reverse(),
  );
  for (const page of project.documents) {
    if (!linked.has(page)) warn(`the README has no link to the page ${page.name}`);
    page.name = /^# (.*)/.exec(Comment.combineDisplayParts(page.content))?.[1] ?? page.name;
  }
  // The last link to each page is that of the table of contents.
  const pages = project.documents.toSorted((a, b) => [...linked].indexOf(b) - [...linked].indexOf(a));
  project.groups = [groupOf(project, "Manual", pages), groupOf(project, "API reference", project.children)];
}

export function load(application) {
  const warn = (message) => application.logger.warn(message);
  application.converter.on(Converter.EVENT_RESOLVE_END, ({ project }) => {
    for (const module of project.children) groupExports(module, warn);
    groupPages(project, warn);
  });
}
