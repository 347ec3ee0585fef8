apiVersion: v1
kind: Namespace
metadata:
  name: tallyline
  labels:
    pod-security.kubernetes.io/enforce: restricted
