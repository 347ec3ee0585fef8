import { isIP } from 'node:net';

/** Reads a variable's text, or throws an error whose message completes "NAME must be …". */
export type Reader<Value> = (text: string) => Value;

export function expected(what: string): never {
  throw new Error(what);
}

export const text: Reader<string> = (value) => value;

export const list: Reader<string[]> = (value) =>
  value
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean);

export const oneOf =
  <const Choice extends string>(...choices: Choice[]): Reader<Choice> =>
  (value) =>
    choices.find((choice) => choice === value.toLowerCase()) ?? expected(`one of ${choices.join(', ')}`);

export const whole =
  (least: number, most = 2 ** 31 - 1): Reader<number> =>
  (value) =>
    /^\d+$/.test(value) && Number(value) >= least && Number(value) <= most
      ? Number(value)
      : expected(`a whole number from ${least} to ${most}`);

export const positive: Reader<number> = (value) =>
  /^\d+(\.\d+)?$/.test(value) && Number(value) > 0 ? Number(value) : expected('a number above 0');

export const bytes: Reader<number> = (value) => {
  const [, digits, unit = '', binary] = /^(\d+) ?(?:([KMGT])(i)?B)?$/i.exec(value) ?? [];
  const size = Number(digits) * (binary ? 1024 : 1000) ** ['', 'K', 'M', 'G', 'T'].indexOf(unit.toUpperCase());
  return Number.isSafeInteger(size) && size > 0 ? size : expected('a size above 0, such as 1048576, 500MB or 2GiB');
};

export const url =
  (...schemes: string[]): Reader<string> =>
  (value) =>
    URL.canParse(value) && schemes.some((scheme) => value.startsWith(`${scheme}://`)) && new URL(value).host
      ? value.replace(/\/+$/, '')
      : expected(`a URL that begins with ${schemes.map((scheme) => `${scheme}://`).join(' or ')}`);

export const origins: Reader<string[]> = (value) =>
  list(value).map((item) =>
    /^https?:\/\/[^/*?#]+\/?$/.test(item) && URL.canParse(item)
      ? new URL(item).origin
      : expected('origins with commas between, such as https://app.example.com, each with no path or wildcard'),
  );

const isNetwork = (item: string): boolean => {
  const [address = '', bits = '1', ...more] = item.split('/');
  const width = { 4: 32, 6: 128 }[isIP(address)] ?? 0;
  return more.length === 0 && /^[1-9]\d*$/.test(bits) && Number(bits) <= width;
};

export const proxies: Reader<number | string[]> = (value) => {
  if (/^\d+$/.test(value)) return Number(value);
  return list(value).every(isNetwork)
    ? list(value)
    : expected('the number of proxies before the service, or their addresses, such as 10.0.0.0/8');
};
