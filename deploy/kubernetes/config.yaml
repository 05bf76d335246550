apiVersion: v1
kind: ConfigMap
metadata:
  name: bulti
data:
  bulti.properties: |
    # The ports that network-policy.yaml opens.
    spark.driver.port                          7078
    spark.blockManager.port                    7079
    spark.dynamicAllocation.enabled            true
    spark.dynamicAllocation.maxExecutors       8
    spark.kubernetes.executor.podTemplateFile  /etc/bulti/executor.yaml
  executor.yaml: |
    apiVersion: v1
    kind: Pod
    spec:
      securityContext:
        fsGroup: 1000
        fsGroupChangePolicy: OnRootMismatch
      containers:
        - name: executor
          volumeMounts:
            - { name: warehouse, mountPath: /data/warehouse, subPath: warehouse }
      volumes:
        - name: warehouse
          persistentVolumeClaim: { claimName: bulti-warehouse }
