export { refuseUrl } from './address-rule.ts';
export { download } from './download.ts';
export { OutboundError } from './request.ts';
export { sendWebhook } from './webhook.ts';
