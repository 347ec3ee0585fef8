import type { ReactElement } from 'react';
import { START_ADDRESS } from '../route.ts';

const logo = new URL('./logo.svg', import.meta.url).href;

export function Brand(): ReactElement {
  return (
    <a className="brand" href={START_ADDRESS}>
      <img src={logo} alt="" width={28} height={28} />
      Tallyline
    </a>
  );
}
