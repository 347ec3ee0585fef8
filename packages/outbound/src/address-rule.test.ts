import { expect, test } from 'vitest';
import { isAllowedHost, isPublicAddress, refuseUrl } from './address-rule.ts';

// Nothing here opens a socket: the addresses are only text.

test.each(['1.1.1.1', '9.255.255.255', '11.0.0.0', '172.15.255.255', '172.32.0.0', '100.128.0.0', '2606:4700::1'])(
  '%s is public',
  (address) => expect(isPublicAddress(address)).toBe(true),
);

test.each([
  ...['0.0.0.0', '0.1.2.3', '10.0.0.0', '100.64.0.1', '127.0.0.1', '127.255.0.1', '169.254.1.1', '172.16.0.0'],
  ...['172.31.255.255', '192.0.0.8', '192.168.1.1', '198.18.0.1', '224.0.0.1', '240.0.0.1', '255.255.255.255'],
  ...['::', '::1', 'fe80::1', 'fc00::1', 'fd12::1', 'fec0::1', 'ff02::1', '2001:db8::1'],
  ...['::ffff:10.0.0.1', '::a00:1', '64:ff9b::a00:1', '2002:a00:1::'],
])('%s is not public', (address) => expect(isPublicAddress(address)).toBe(false));

test.each(['127.1', '2130706433', '0x7f.0.0.1', '0177.0.0.1', '[::1]', '[::ffff:127.0.0.1]', 'example.com@10.0.0.1'])(
  'a URL cannot disguise a private address as %s',
  (host) => expect(refuseUrl(`http://${host}/`, [])).toMatch(/is not a public address/),
);

test.each(['file:///sales.csv', 'ftp://example.com/a', 'data:,a', 'example.com/a', ''])('refuses "%s"', (text) => {
  expect(refuseUrl(text, ['example.com'])).toBe('it is not an http or https URL');
});

test('leaves a name to be checked when connecting, and passes an allowed address', () => {
  expect(refuseUrl('https://example.com/a', [])).toBeUndefined();
  expect(refuseUrl('http://10.0.0.1/a', ['10.0.0.1'])).toBeUndefined();
});

test.each([
  ['http://files.corp:81/', 'FILES.corp', true],
  ['https://files.corp/', 'files.corp:443', true],
  ['http://files.corp/', 'files.corp:443', false],
  ['http://my.files.corp/', 'files.corp', false],
  ['http://files.corp@other.corp/', 'files.corp', false],
  ['http://[::1]:81/', '::1', true],
  ['http://[::1]:81/', '[::1]:82', false],
])('%s with %s allowed: %s', (url, entry, allowed) => expect(isAllowedHost(new URL(url), [entry])).toBe(allowed));
