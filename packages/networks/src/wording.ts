// How files and pictures speak to people. It is not part of the installed package's API.

/** Spells an option, with a value if one is given, as the user would type it: in a call, or as a flag. */
export type Wording = (option: string, value?: string | number | boolean) => string;

/** Options as they stand in a call of the library. */
export const libraryWording: Wording = (option, value) =>
  value === undefined ? `the option "${option}"` : `{ ${option}: ${JSON.stringify(value)} }`;

/** Options as the flags of the command. */
export const flagWording: Wording = (option, value) => {
  const flag = option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  return `--${value === false ? "no-" : ""}${flag}${value === undefined || typeof value === "boolean" ? "" : ` ${value}`}`;
};

/** How a reader or a writer speaks to the user. */
export interface Voice {
  /** Tells of something that a person should know, and that is no error. */
  readonly note: (text: string) => void;
  readonly spell: Wording;
}

/** Text from a file, with nothing in it that a terminal would act on. */
export function escapeControls(text: string | number): string {
  return String(text).replace(
    /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu,
    (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
