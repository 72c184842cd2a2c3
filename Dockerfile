FROM node:22-bookworm-slim
RUN npm install --global deno@2.9.6 && mkdir /data && chown node /data
USER node
WORKDIR /home/node/midfold
COPY --chown=node deno.json deno.lock package.json ./
RUN deno install --frozen
COPY --chown=node functions functions
COPY --chown=node lib lib
COPY --chown=node playground playground
COPY --chown=node fixtures/*.step fixtures/
ENV HOST=0.0.0.0 MIDFOLD_DATA=/data
VOLUME /data
EXPOSE 8000
CMD ["deno", "run", "-A", "--cached-only", "lib/cli.ts", "serve"]
