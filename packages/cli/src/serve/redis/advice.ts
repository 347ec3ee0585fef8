import { readFileSync } from 'node:fs';

const COMMANDS: [system: RegExp, command: string][] = [
  [/darwin/, 'brew install redis'],
  [/win32/, 'wsl --install, and run Tallyline inside WSL'],
  [/debian|ubuntu/, 'sudo apt-get install redis-server'],
  [/fedora|rhel|centos/, 'sudo dnf install valkey'],
  [/arch/, 'sudo pacman -S valkey'],
  [/alpine/, 'sudo apk add redis'],
  [/suse/, 'sudo zypper install redis'],
  [/nixos/, 'nix-shell -p redis'],
  [/freebsd/, 'sudo pkg install redis'],
];

function thisSystem(): string {
  try {
    return (
      readFileSync('/etc/os-release', 'utf8')
        .match(/^ID(_LIKE)?=.*/gm)
        ?.join(' ') ?? process.platform
    );
  } catch {
    return process.platform;
  }
}

/** The one message for a machine where no Redis can be had. `faults` are the ways that were tried and failed. */
export function noRedisAdvice(faults: string[], system = thisSystem()): string {
  const command = COMMANDS.find(([pattern]) => pattern.test(system))?.[1];
  return [
    'Tallyline needs Redis, and found none.',
    ...faults,
    command ? `Install it with: ${command}` : 'Install redis-server or valkey-server on the PATH.',
    'Or set REDIS_URL to one that is running.',
  ].join('\n');
}
