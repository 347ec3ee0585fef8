export { refuseUrl } from './address-rule.ts';
export { type Download, download } from './download.ts';
export { OutboundError } from './request.ts';
export { sendWebhook } from './webhook.ts';
