# Headless, so that each pod has a name of its own: lab-0.lab, lab-1.lab and so on.
apiVersion: v1
kind: Service
metadata:
  name: lab
spec:
  clusterIP: None
  selector:
    app: lab
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: lab
spec:
  serviceName: lab
  replicas: 4 # The N of --shard below.
  podManagementPolicy: Parallel
  selector:
    matchLabels:
      app: lab
  template:
    metadata:
      labels:
        app: lab
    spec:
      automountServiceAccountToken: false
      containers:
        - name: simulator
          image: mibwright-lab:1
          args: [simulate, /lab/lab.yaml, --shard, $(POD_INDEX)/4, --ui, "0.0.0.0:8161"]
          ports:
            - { name: console, containerPort: 8161 }
          readinessProbe:
            httpGet: { path: /healthz, port: console }
            periodSeconds: 5
          env:
            - name: POD_INDEX
              valueFrom:
                fieldRef:
                  fieldPath: metadata.labels['apps.kubernetes.io/pod-index']
            - name: MIBWRIGHT_TOKEN # Without the secret, each pod generates one and logs it.
              valueFrom:
                secretKeyRef: { name: lab-console, key: token, optional: true }
          resources:
            requests: { cpu: 500m, memory: 256Mi }
            limits: { memory: 512Mi }
          securityContext:
            runAsNonRoot: true
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
