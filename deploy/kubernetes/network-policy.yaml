apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: isleforge-coordinator
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/component: coordinator}
  # It calls nobody.
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {app.kubernetes.io/component: worker}
      ports: [{port: 7411, protocol: TCP}]
    # Give this label to the namespace of your Prometheus or ingress controller.
    - from:
        - namespaceSelector:
            matchLabels: {isleforge-dashboard: allowed}
      ports: [{port: 7412, protocol: TCP}]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: isleforge-worker
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/component: worker}
  # Nobody calls it.
  policyTypes: [Ingress, Egress]
  egress:
    - to:
        - podSelector:
            matchLabels: {app.kubernetes.io/component: coordinator}
      ports: [{port: 7411, protocol: TCP}]
    # DNS, wherever the cluster keeps it.
    - ports: [{port: 53, protocol: UDP}, {port: 53, protocol: TCP}]
