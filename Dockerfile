FROM node:24-bookworm AS build
WORKDIR /app
COPY . .
# Installing bundles the product and compiles the kernels, for every instruction set at once.
RUN npm ci && npm prune --omit=dev --ignore-scripts

FROM node:24-bookworm-slim
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY --from=build /app/build build
COPY --from=build /app/prisma prisma
COPY --from=build /app/examples examples
# The compiled kernels are found by a hash of their sources.
COPY --from=build /app/libs/engines/src libs/engines/src
RUN ln -s /app/dist/shotyard.js /usr/local/bin/shotyard && install -d -o node -g node /data
USER node
ENV NODE_ENV=production SHOTYARD_DATA=/data
EXPOSE 8080
ENTRYPOINT ["shotyard"]
CMD ["serve", "--host", "0.0.0.0"]
