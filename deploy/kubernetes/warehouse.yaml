# Tables' files, which the server and every executor mount. A warehouse on S3 needs no such volume.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: bulti-warehouse
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests:
      storage: 100Gi
