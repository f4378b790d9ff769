import { UsageError } from '../core/errors.js';
import { unknownName } from '../core/suggest.js';

/** A setting's value is wrong. */
export class SettingError extends UsageError {
  constructor(
    message: string,
    readonly value: string,
  ) {
    super(message);
  }
}

/** Parses a value, and keeps it with any error, so that the file which it came from can be named. */
export function blaming<Value>(value: string | number, parse: (text: string) => Value, prefix = ''): Value {
  try {
    return parse(String(value));
  } catch (error) {
    throw error instanceof UsageError ? new SettingError(prefix + error.message, String(value)) : error;
  }
}

/** Parses one setting, and names it in any error. */
export function parseSetting<Value>(name: string, value: string | number, parse: (text: string) => Value): Value {
  return blaming(value, parse, `${name} ${value}: `);
}

export function oneOf<Name extends string>(what: string, value: string | number, names: readonly Name[]): Name {
  return blaming(value, (text) => {
    const name = text.trim().toLowerCase() as Name;
    if (names.includes(name)) return name;
    // One digit off is another number, not a slip.
    if (/^\d+$/.test(names[0])) throw new UsageError(`unknown ${what} '${text}'; use one of ${names.join(', ')}`);
    throw unknownName(what, text, names);
  });
}
