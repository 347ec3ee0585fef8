import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';

const GLOBAL_IPV6 = ipaddr.IPv6.parseCIDR('2000::/3');

/** Whether an IP address is in none of the special ranges: loopback, private, link-local, mapped, reserved and so on. */
export function isPublicAddress(address: string): boolean {
  const parsed = ipaddr.parse(address);
  return parsed.range() === 'unicast' && (parsed instanceof ipaddr.IPv4 || parsed.match(GLOBAL_IPV6));
}

/** `allowHosts` holds names or addresses, each for every port or as `host:port`. */
export function isAllowedHost(url: URL, allowHosts: readonly string[]): boolean {
  const port = url.port || (url.protocol === 'https:' ? '443' : '80');
  return allowHosts.some((entry) => {
    const host = isIP(entry) === 6 ? `[${entry}]` : entry;
    return [url.hostname, `${url.hostname}:${port}`].includes(host.toLowerCase());
  });
}

export const notPublic = (url: URL): string =>
  `${url.hostname} is not a public address. The service's operator can allow it in OUTBOUND_ALLOW_HOSTS`;

/**
 * Why a URL may not be requested, as far as its text tells, or `undefined`. A name's addresses are checked only when
 * connecting, since they can change in between. The reason never repeats more of the URL than its host.
 */
export function refuseUrl(text: string, allowHosts: readonly string[]): string | undefined {
  const url = URL.parse(text);
  if (url?.protocol !== 'http:' && url?.protocol !== 'https:') return 'it is not an http or https URL';
  if (isAllowedHost(url, allowHosts)) return undefined;
  const address = url.hostname.replace(/^\[|\]$/g, '');
  return isIP(address) && !isPublicAddress(address) ? notPublic(url) : undefined;
}
