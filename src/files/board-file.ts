import { dirname, isAbsolute, join, relative } from 'node:path';
import * as v from 'valibot';
import { type BoardSettings, mergeSettings } from '../board/settings.js';
import { ROM_NAMES } from '../devices/lcd/character-rom.js';
import { readText } from './read-text.js';
import { filePath, formatVersion, parseToml, table } from './toml.js';
import { lineOfKey } from './toml-spans.js';

const BOARD_FORMAT = 1;

const text = v.optional(v.string());
const textOrNumber = v.optional(v.union([v.string(), v.number()]));
const list = listOf(v.string());

/** One item may stand for a list of it. */
export function listOf(item: v.GenericSchema<string>) {
  const oneOrMany = v.union([v.array(v.string()), v.string()]);
  return v.optional(
    v.pipe(
      oneOrMany,
      v.transform((value) => [value].flat()),
      v.array(item),
    ),
  );
}

/** The keys are the flags' names. A scenario's `[board]` has the same ones. */
export const BOARD_KEYS = {
  module: text,
  wiring: text,
  controller: text,
  cgrom: v.optional(filePath),
  xtal: text,
  chip: textOrNumber,
  'clocks-per-cycle': textOrNumber,
  'reset-delay': text,
  'lcd-timing': text,
  attach: list,
  state: v.optional(filePath),
  buttons: v.optional(v.record(v.string(), v.string())),
  press: list,
  hold: list,
  'serial-in': list,
  silence: list,
};

type BoardTable = v.InferOutput<v.ObjectSchema<typeof BOARD_KEYS, undefined>>;

/** A path in a file counts from that file's folder, and may have either slash. */
export function besideFile(file: string, written: string): string {
  const path = written.replaceAll('\\', '/');
  return isAbsolute(path) ? path : join(dirname(file), path);
}

function camelCase(key: string): string {
  return key.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
}

/** The same keys as `BoardSettings` spells them. */
export const SETTING_NAMES = Object.keys(BOARD_KEYS).map(camelCase);

/** `source` is the text of `file`, and `within` the path of the table that holds the keys. */
export function toSettings(keys: BoardTable, file: string, source: string, within: string[]): BoardSettings {
  const resolved = { ...keys };
  if (keys.cgrom && !ROM_NAMES.includes(keys.cgrom.toLowerCase())) resolved.cgrom = besideFile(file, keys.cgrom);
  if (keys.state) resolved.state = besideFile(file, keys.state);
  const entries = Object.entries(resolved);
  const origins = entries.flatMap(([key, value]) => {
    const origin = (): string => `${file}:${lineOfKey(source, [...within, key])}`;
    return Object.values(typeof value === 'object' ? value : [value]).map((each) => [each, origin]);
  });
  const settings = Object.fromEntries(entries.map(([key, value]) => [camelCase(key), value]));
  return { ...settings, origins: Object.fromEntries(origins) };
}

/** The settings stand at the top, or under `[board]` as in a scenario. */
export function readBoardFile(path: string): BoardSettings {
  const schema = table({ format: formatVersion(BOARD_FORMAT), ...BOARD_KEYS, board: v.optional(table(BOARD_KEYS)) });
  const source = readText(path);
  const { format: _, board = {}, ...top } = parseToml(source, path, schema);
  return mergeSettings(toSettings(top, path, source, []), toSettings(board, path, source, ['board']));
}

/** The inputs belong to one run, and the buttons have a table of their own. */
const UNSAVED_KEYS = ['state', 'buttons', 'press', 'hold', 'serial-in'];

/** The text of a board file that is to be stored at `path`. */
export function formatBoardFile(path: string, settings: BoardSettings): string {
  const { cgrom, buttons = {} } = settings;
  const isRelative = cgrom !== undefined && !ROM_NAMES.includes(cgrom.toLowerCase()) && !isAbsolute(cgrom);
  const saved: Record<string, unknown> = {
    ...settings,
    cgrom: isRelative ? `./${relative(dirname(path), cgrom)}` : cgrom,
  };
  const lines = Object.keys(BOARD_KEYS).flatMap((key) => {
    const value = JSON.stringify(saved[camelCase(key)]) ?? '[]';
    return value === '[]' || UNSAVED_KEYS.includes(key) ? [] : `${key} = ${value}`;
  });
  const named = Object.entries(buttons).map((entry) => entry.map((text) => JSON.stringify(text)).join(' = '));
  return [`format = ${BOARD_FORMAT}`, ...lines, ...(named.length > 0 ? ['', '[buttons]', ...named] : []), ''].join(
    '\n',
  );
}
