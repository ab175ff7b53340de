apiVersion: v1
kind: Namespace
metadata:
  name: isleforge
  labels:
    pod-security.kubernetes.io/enforce: restricted
