apiVersion: v1
kind: Service
metadata:
  name: bulti
spec:
  selector:
    app.kubernetes.io/name: bulti
    app.kubernetes.io/component: server
  ports:
    - { name: postgres, port: 15432, targetPort: postgres }
    - { name: http, port: 4040, targetPort: http }
    - { name: thrift, port: 10000, targetPort: thrift }
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: bulti
spec:
  # The metastore has one writer.
  replicas: 1
  serviceName: bulti
  selector:
    matchLabels:
      app.kubernetes.io/name: bulti
      app.kubernetes.io/component: server
  template:
    metadata:
      labels:
        app.kubernetes.io/name: bulti
        app.kubernetes.io/component: server
    spec:
      serviceAccountName: bulti
      enableServiceLinks: false
      # Queries get 25 s to end, and the removal of the executors' pods 10 s.
      terminationGracePeriodSeconds: 45
      securityContext:
        runAsNonRoot: true
        fsGroup: 1000
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: server
          image: &image bulti:0.1.0
          args:
            - serve
            - --master=k8s://
            - --host=0.0.0.0
            - --data-dir=/data
            - --executor-cores=2
            - --executor-memory=4g
            - --log-level=info
            - --properties-file=/etc/bulti/bulti.properties
            # Executors dial the pod: the Service has no endpoint while the server is not ready.
            - --conf=spark.driver.host=$(POD_IP)
            - --conf=spark.kubernetes.driver.pod.name=$(POD_NAME)
            - --conf=spark.kubernetes.container.image=$(IMAGE)
          env:
            - name: IMAGE
              value: *image
            - name: POD_IP
              valueFrom: { fieldRef: { fieldPath: status.podIP } }
            - name: POD_NAME
              valueFrom: { fieldRef: { fieldPath: metadata.name } }
            - name: BULTI_PASSWORD
              valueFrom: { secretKeyRef: { name: bulti, key: password } }
          ports:
            - { name: postgres, containerPort: 15432 }
            - { name: http, containerPort: 4040 }
            - { name: thrift, containerPort: 10000 }
            - { name: executors, containerPort: 7078 }
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            failureThreshold: 90
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 5
            timeoutSeconds: 5
          resources:
            requests: { cpu: '1', memory: 2Gi }
            limits: { memory: 2Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: metastore, mountPath: /data }
            - { name: warehouse, mountPath: /data/warehouse, subPath: warehouse }
            - { name: config, mountPath: /etc/bulti, readOnly: true }
            - { name: scratch, mountPath: /tmp }
      volumes:
        - name: warehouse
          persistentVolumeClaim: { claimName: bulti-warehouse }
        - name: config
          configMap: { name: bulti }
        - name: scratch
          emptyDir: {}
  volumeClaimTemplates:
    # SQLite needs a disk of its own, and not a network file system.
    - metadata:
        name: metastore
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests:
            storage: 10Gi
