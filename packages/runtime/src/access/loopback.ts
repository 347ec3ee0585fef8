import { BlockList, isIP } from 'node:net';

const loopback = new BlockList();
loopback.addSubnet('127.0.0.0', 8);
loopback.addAddress('::1', 'ipv6');

/** Whether a host, as a setting or a Host header writes it, can only mean this machine. No name is looked up. */
export function isLoopback(host: string): boolean {
  if (host === '127.0.0.1') return true;
  const bare = host.toLowerCase().replace(/^\[(.*)\]$/, '$1');
  const version = isIP(bare);
  return version === 0 ? /(^|\.)localhost$/.test(bare) : loopback.check(bare, version === 6 ? 'ipv6' : 'ipv4');
}
