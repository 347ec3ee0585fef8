apiVersion: v1
kind: Namespace
metadata:
  name: tallyline-dev
  labels:
    pod-security.kubernetes.io/enforce: restricted
