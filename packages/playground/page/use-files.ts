import { useEffect, useState } from "preact/hooks";
import type { Origin } from "./recipe.js";

/** The intake of files. */
export interface Files {
  /** Whether a file is being dragged over the page. */
  readonly isOver: boolean;
  readonly failure?: string;
  /** Opens a problem's file, with its `.evid` file if that is among them. */
  readonly take: (files: readonly File[]) => void;
}

/** A copy in the browser, since a worker that starts later could not read a file that has changed on disk. */
export async function snapshot(file: File): Promise<File> {
  try {
    return new File([await new Response(file.stream()).blob()], file.name);
  } catch {
    throw new Error(`cannot read ${file.name}`);
  }
}

/** Opens files that are picked, or dropped anywhere on the page. Both callbacks must keep their meaning across renders. */
export function useFiles(open: (origin: Origin) => void, onTake: () => void): Files {
  const [isOver, setOver] = useState(false);
  const [failure, setFailure] = useState<string>();

  async function take(files: readonly File[]): Promise<void> {
    if (files.length === 0) return;
    onTake();
    const evidence = files.length === 2 ? files.find(({ name }) => /\.evid$/i.test(name)) : undefined;
    const [file, ...others] = files.filter((file) => file !== evidence);
    try {
      if (others.length > 0) throw new Error("give one file at a time, or a UAI or BIF model with its .evid file");
      open({ kind: "file", file: await snapshot(file), reading: { evidence: evidence && (await snapshot(evidence)) } });
      setFailure(undefined);
    } catch (error) {
      setFailure((error as Error).message);
    }
  }

  useEffect(() => {
    const controller = new AbortController();
    const listen = (type: "dragover" | "dragleave" | "drop", react: (event: DragEvent) => void): void =>
      addEventListener(
        type,
        (event) => {
          if (!event.dataTransfer?.types.includes("Files")) return;
          event.preventDefault();
          react(event);
        },
        controller,
      );
    listen("dragover", () => setOver(true));
    listen("dragleave", (event) => setOver(event.relatedTarget !== null));
    listen("drop", (event) => {
      setOver(false);
      void take([...(event.dataTransfer?.files ?? [])]);
    });
    return () => controller.abort();
  }, []);

  return { isOver, failure, take };
}
