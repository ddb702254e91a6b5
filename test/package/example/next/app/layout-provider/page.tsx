export { Todos as default } from '../todos';
