# An Ingress cannot deny a path, so it lists the public ones: /metrics and /admin are not among them.
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: tallyline
  annotations:
    # Other controllers need the same by their own means: see docs/deployment.md.
    nginx.ingress.kubernetes.io/proxy-body-size: '0'
    nginx.ingress.kubernetes.io/proxy-request-buffering: 'off'
    nginx.ingress.kubernetes.io/proxy-buffering: 'off'
    nginx.ingress.kubernetes.io/proxy-read-timeout: '600'
    nginx.ingress.kubernetes.io/proxy-send-timeout: '600'
spec:
  rules:
    - http:
        paths:
          - path: /api/upload
            pathType: Prefix
            backend: &ingest
              service: { name: ingest, port: { name: http } }
          - { path: /api/reports, pathType: Prefix, backend: *ingest }
          - path: /api
            pathType: Prefix
            backend: &status
              service: { name: status, port: { name: http } }
          - { path: /, pathType: Exact, backend: *status }
          - { path: /assets, pathType: Prefix, backend: *status }
          - { path: /docs, pathType: Prefix, backend: *status }
          # ingress-nginx refuses a dot in an Exact or Prefix path.
          - { path: /openapi.json, pathType: ImplementationSpecific, backend: *status }
