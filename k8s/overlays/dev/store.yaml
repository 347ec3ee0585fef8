apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: store
spec:
  serviceName: store
  selector:
    matchLabels: { app.kubernetes.io/name: store }
  template:
    metadata:
      labels: { app.kubernetes.io/name: store }
    spec:
      containers:
        - name: server
          image: chrislusf/seaweedfs:4.48
          args:
            - mini
            - -dir=/data
            - -ip=127.0.0.1
            - -ip.bind=0.0.0.0
            - -webdav=false
            - -admin.ui=false
            - -s3.port.iceberg=0
            - -s3.port.lance=0
            - -master.telemetry=false
          # The same S3_BUCKET and credentials as the services.
          envFrom:
            - configMapRef: { name: tallyline }
            - secretRef: { name: tallyline }
          ports:
            - { containerPort: 8333 }
          readinessProbe:
            # The S3 port answers with or without the bucket, so ask the filer for the bucket's folder too.
            exec:
              command:
                - sh
                - -c
                - wget -qO /dev/null http://127.0.0.1:8333/healthz && wget -qO /dev/null http://127.0.0.1:8888/buckets/$S3_BUCKET/
---
apiVersion: v1
kind: Service
metadata:
  name: store
spec:
  selector: { app.kubernetes.io/name: store }
  ports:
    - { port: 8333 }
