import { Component, type ReactNode } from 'react';
import { Notice } from './notice.tsx';

/** Keeps a part that fails to load or draw, as after an upgrade of the service, from blanking the page. */
export class Boundary extends Component<{ what: string; children: ReactNode }, { failed: boolean }> {
  override state = { failed: false };

  static getDerivedStateFromError(): { failed: boolean } {
    return { failed: true };
  }

  override render(): ReactNode {
    if (!this.state.failed) return this.props.children;
    return (
      <Notice tone="danger">
        {this.props.what} could not be shown.{' '}
        <button type="button" className="link" onClick={() => location.reload()}>
          Reload the page
        </button>
      </Notice>
    );
  }
}
