# Only Bulti's own pods reach the ports of the cluster, and only labelled clients those of the server.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: bulti-cluster
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: bulti }
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: { app.kubernetes.io/name: bulti }
      ports:
        - port: 7078
        - port: 7079
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: bulti-clients
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: bulti, app.kubernetes.io/component: server }
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: { bulti-client: 'true' }
        - namespaceSelector:
            matchLabels: { bulti-client: 'true' }
      ports:
        - port: 15432
        - port: 4040
        - port: 10000
