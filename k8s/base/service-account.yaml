# The identity to bind a cloud role to. The services never call the Kubernetes API.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: tallyline
automountServiceAccountToken: false
