# What the server may do. Its executors get no token, and may do nothing.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: bulti
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: bulti
rules:
  - apiGroups: ['']
    resources: [pods]
    verbs: [create, get, list, watch, delete, deletecollection]
  - apiGroups: ['']
    resources: [secrets]
    verbs: [create, delete]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: bulti
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: Role
  name: bulti
subjects:
  - kind: ServiceAccount
    name: bulti
